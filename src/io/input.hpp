#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "io/file.hpp"

namespace wavebank {

// Bytes from a file or a pipe, which can be looked at before they are taken.
class Input {
 public:
  // "-" is standard input.
  static Input open(const std::string& path);
  // For tests and fuzzers.
  static Input from_bytes(std::string_view bytes, std::string name);
  Input(File file, std::string name);

  const std::string& name() const { return name_; }
  // The next `count` bytes, fewer at the end. Valid until the next call.
  std::string_view peek(std::size_t count);
  // Fills `bytes` unless the input ends first, and returns how many were read.
  std::size_t read(std::span<char> bytes);
  std::string read_string(std::size_t count);
  // Reads what has arrived, and waits only if nothing has. Returns 0 only at the end.
  std::size_t read_some(std::span<char> bytes);
  // Whether a read would return within `milliseconds`.
  bool ready_within(int milliseconds) const;
  // Returns how many bytes there were to skip.
  std::uint64_t skip(std::uint64_t count);
  // Up to `count` bytes at an offset of position() or more, without moving on. A pipe holds all
  // that lies before them in memory.
  std::string peek_at(std::uint64_t offset, std::size_t count);
  // The number of bytes read or skipped so far.
  std::uint64_t position() const { return position_; }

  bool seekable() const { return seekable_; }
  // Copies the rest of a pipe to an unlinked temporary file, at the offsets that it would have in a
  // file. What was taken from the pipe earlier is gone.
  void make_seekable();
  // These three need a seekable input.
  std::uint64_t size() const { return file_.size(); }
  void seek(std::uint64_t position);
  const File& file() const { return file_; }

 private:
  std::size_t fetch(std::span<char> bytes);

  File file_;
  std::string name_;
  bool seekable_;
  std::uint64_t position_ = 0;
  std::string ahead_;  // peeked at, and not yet taken
};

}  // namespace wavebank
