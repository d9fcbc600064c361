#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace wavebank {

// An open file descriptor, with a name for messages. Every failure throws.
class File {
 public:
  File() = default;
  File(int descriptor, std::string name);
  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  ~File();

  // An unlinked file in TMPDIR.
  static File temporary();

  int descriptor() const { return descriptor_; }
  const std::string& name() const { return name_; }
  bool is_open() const { return descriptor_ >= 0; }
  bool is_regular() const;
  bool is_terminal() const;
  // Whether write() starts at offset 0, so that write_at() can correct a header afterwards.
  bool can_rewrite_start() const;
  std::uint64_t size() const;
  File duplicate() const;

  // Reads once and returns the number of bytes, which is 0 only at the end of the file.
  std::size_t read_some(std::span<char> bytes) const;
  // Fills `bytes` unless the file ends first. This and write_at are safe from several threads.
  std::size_t read_at(std::uint64_t offset, std::span<char> bytes) const;
  void write(std::string_view bytes) const;
  void write_at(std::uint64_t offset, std::string_view bytes) const;
  // Waits until what was written is on the disk.
  void sync() const;
  // Network file systems may report a failed write only when the file is closed.
  void close();

 private:
  int descriptor_ = -1;
  std::string name_;
};

// Throws "NAME: cannot ACTION: reason" for the error in errno.
[[noreturn]] void fail_system(std::string_view name, std::string_view action);

template <class T>
std::span<char> bytes_of(std::span<T> values) {
  return {reinterpret_cast<char*>(values.data()), values.size_bytes()};
}

template <class T>
std::string_view view_of(std::span<const T> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

}  // namespace wavebank
