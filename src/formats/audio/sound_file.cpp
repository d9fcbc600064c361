#include "formats/audio/sound_file.hpp"

#include <array>
#include <cstdio>
#include <mutex>
#include <utility>

#include "io/encoding.hpp"

namespace wavebank {
namespace {

// In the order of audio_tags.
constexpr std::array tag_codes{
    SF_STR_TITLE, SF_STR_COPYRIGHT, SF_STR_SOFTWARE, SF_STR_ARTIST,      SF_STR_COMMENT,
    SF_STR_DATE,  SF_STR_ALBUM,     SF_STR_LICENSE,  SF_STR_TRACKNUMBER, SF_STR_GENRE};

std::string codec_message(SNDFILE* handle) {
  std::string message = sf_strerror(handle);
  if (message.starts_with("Error : ")) message.erase(0, 8);
  return message.erase(message.find_last_not_of(". \n") + 1);
}

}  // namespace

// An exception must not cross the C library, so it waits in `failure_`.
template <class Call>
sf_count_t SoundFile::guarded(void* self, const Call& call) {
  auto& sound = *static_cast<SoundFile*>(self);
  try {
    return call(sound);
  } catch (...) {
    sound.failure_ = std::current_exception();
    return 0;
  }
}

SF_VIRTUAL_IO SoundFile::callbacks() {
  return {
      .get_filelen =
          [](void* self) { return guarded(self, [](auto& s) { return s.access_.size(); }); },
      .seek =
          [](sf_count_t offset, int whence, void* self) {
            return guarded(self, [&](SoundFile& s) {
              const std::uint64_t base = whence == SEEK_END ? s.access_.size() : s.position_;
              const auto to = static_cast<sf_count_t>(whence == SEEK_SET ? offset : base + offset);
              return to < 0 ? -1 : s.position_ = to;
            });
          },
      .read =
          [](void* bytes, sf_count_t count, void* self) {
            return guarded(self, [&](SoundFile& s) {
              const std::size_t got =
                  s.access_.read_at(s.position_, std::span(static_cast<char*>(bytes), count));
              s.position_ += got;
              return got;
            });
          },
      .write =
          [](const void* bytes, sf_count_t count, void* self) {
            return guarded(self, [&](SoundFile& s) {
              s.access_.write_at(s.position_,
                                 std::string_view(static_cast<const char*>(bytes), count));
              s.position_ += count;
              return count;
            });
          },
      .tell = [](void* self) { return static_cast<SoundFile*>(self)->position_; },
  };
}

SoundFile::SoundFile(Access access, const SF_INFO& format)
    : access_(std::move(access)), format_(format) {
  static SF_VIRTUAL_IO io = callbacks();
  static std::mutex opening;  // the reason for a refusal is kept in a global
  const std::scoped_lock lock(opening);
  handle_ = sf_open_virtual(&io, format.format == 0 ? SFM_READ : SFM_WRITE, &format_, this);
  if (handle_ == nullptr) {
    refusal_ = codec_message(nullptr);
    rethrow();
  }
}

SoundFile::~SoundFile() {
  if (handle_ != nullptr) sf_close(handle_);
}

std::string SoundFile::problem() const {
  if (handle_ == nullptr) return refusal_;
  return sf_error(handle_) == SF_ERR_NO_ERROR ? "" : codec_message(handle_);
}

void SoundFile::rethrow() const {
  if (failure_) std::rethrow_exception(failure_);
}

void SoundFile::close() {
  sf_close(std::exchange(handle_, nullptr));
  rethrow();
}

Tags SoundFile::tags() const {
  Tags found;
  for (std::size_t t = 0; t < tag_codes.size(); ++t) {
    const char* text = sf_get_string(handle_, tag_codes[t]);
    if (text != nullptr && *text != '\0') found.emplace(audio_tags[t].name, valid_utf8(text));
  }
  return found;
}

void SoundFile::set_tags(const Tags& tags) const {
  for (std::size_t t = 0; t < tag_codes.size(); ++t) {
    const auto tag = tags.find(std::string(audio_tags[t].name));
    if (tag != tags.end()) sf_set_string(handle_, tag_codes[t], tag->second.c_str());
  }
}

}  // namespace wavebank
