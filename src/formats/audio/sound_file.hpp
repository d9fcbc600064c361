#pragma once

#include <sndfile.h>

#include <cstdint>
#include <exception>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "formats/audio/labels.hpp"

namespace wavebank {

// A libsndfile handle. It never sees a file's name, so it cannot guess a format from one, and its
// reads and writes go through our own functions, so none fails unnoticed.
class SoundFile {
 public:
  struct Access {
    std::function<std::uint64_t()> size;
    std::function<std::size_t(std::uint64_t offset, std::span<char>)> read_at;
    std::function<void(std::uint64_t offset, std::string_view)> write_at;
  };

  // With a format, it opens for writing. If libsndfile refuses the file, handle() is null.
  explicit SoundFile(Access access, const SF_INFO& format = {});
  SoundFile(const SoundFile&) = delete;
  SoundFile& operator=(const SoundFile&) = delete;
  ~SoundFile();

  SNDFILE* handle() const { return handle_; }
  const SF_INFO& format() const { return format_; }
  // Why the file was refused, or the error of the last call; empty if there was none.
  std::string problem() const;
  // Throws what a function of Access threw while libsndfile was calling it.
  void rethrow() const;
  void close();

  Tags tags() const;
  void set_tags(const Tags& tags) const;

 private:
  template <class Call>
  static sf_count_t guarded(void* self, const Call& call);
  static SF_VIRTUAL_IO callbacks();

  Access access_;
  SF_INFO format_;
  sf_count_t position_ = 0;
  std::exception_ptr failure_;
  std::string refusal_;
  SNDFILE* handle_ = nullptr;
};

}  // namespace wavebank
