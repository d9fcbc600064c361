#pragma once

#include <sndfile.h>

#include <cstdint>
#include <exception>
#include <string>

#include "formats/signal.hpp"
#include "io/file.hpp"

namespace wavebank {

// A libsndfile handle on one of our files. It never sees a name, so it cannot guess a format from
// one, and its reads and writes go through File, so none fails unnoticed.
class SoundFile {
 public:
  // With a format, opens for writing. If the file is refused, handle() is null.
  // With `claimed_size`, the file seems to go on in zeros that only a seek can reach.
  explicit SoundFile(const File& file, const SF_INFO& format = {}, std::uint64_t claimed_size = 0);
  SoundFile(const SoundFile&) = delete;
  SoundFile& operator=(const SoundFile&) = delete;
  ~SoundFile();

  SNDFILE* handle() const { return handle_; }
  const SF_INFO& format() const { return format_; }
  std::uint64_t position() const { return position_; }
  // Why it was refused, or what the last call met; empty if nothing.
  std::string problem() const;
  // What libsndfile noted while it read the header.
  std::string log() const;
  void rethrow() const;
  void close();

  // The text tags and the speaker positions.
  void get_labels(SignalInfo& info) const;
  void set_labels(const SignalInfo& info) const;

 private:
  template <class Call>
  static sf_count_t guarded(void* self, const Call& call);
  static SF_VIRTUAL_IO callbacks();
  std::uint64_t size() const;
  std::size_t read(std::span<char> bytes);

  const File& file_;
  SF_INFO format_;
  std::uint64_t claimed_size_;
  sf_count_t position_ = 0;
  std::exception_ptr failure_;
  std::string refusal_;
  SNDFILE* handle_ = nullptr;
};

}  // namespace wavebank
