#include "formats/audio/sound_file.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <mutex>
#include <utility>

#include "formats/audio/wav.hpp"
#include "io/encoding.hpp"

namespace wavebank {
namespace {

// In the order of the bits of a WAV channel mask.
constexpr std::array speakers{SF_CHANNEL_MAP_LEFT,
                              SF_CHANNEL_MAP_RIGHT,
                              SF_CHANNEL_MAP_CENTER,
                              SF_CHANNEL_MAP_LFE,
                              SF_CHANNEL_MAP_REAR_LEFT,
                              SF_CHANNEL_MAP_REAR_RIGHT,
                              SF_CHANNEL_MAP_FRONT_LEFT_OF_CENTER,
                              SF_CHANNEL_MAP_FRONT_RIGHT_OF_CENTER,
                              SF_CHANNEL_MAP_REAR_CENTER,
                              SF_CHANNEL_MAP_SIDE_LEFT,
                              SF_CHANNEL_MAP_SIDE_RIGHT};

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
      .get_filelen = [](void* self) { return guarded(self, [](auto& s) { return s.size(); }); },
      .seek =
          [](sf_count_t offset, int whence, void* self) {
            return guarded(self, [&](SoundFile& s) {
              const std::uint64_t base = whence == SEEK_END ? s.size() : s.position_;
              const auto to = static_cast<sf_count_t>(whence == SEEK_SET ? offset : base + offset);
              return to < 0 ? -1 : s.position_ = to;
            });
          },
      .read =
          [](void* bytes, sf_count_t count, void* self) {
            return guarded(self, [&](SoundFile& s) {
              return s.read(std::span(static_cast<char*>(bytes), count));
            });
          },
      .write =
          [](const void* bytes, sf_count_t count, void* self) {
            return guarded(self, [&](SoundFile& s) {
              s.file_.write_at(s.position_,
                               std::string_view(static_cast<const char*>(bytes), count));
              s.position_ += count;
              return count;
            });
          },
      .tell = [](void* self) { return static_cast<SoundFile*>(self)->position_; },
  };
}

std::uint64_t SoundFile::size() const { return std::max(file_.size(), claimed_size_); }

std::size_t SoundFile::read(std::span<char> bytes) {
  std::size_t got = file_.read_at(position_, bytes);
  if (got == 0 && claimed_size_ > 0 && std::cmp_greater(position_, file_.size())) {
    std::ranges::fill(bytes, 0);
    got = std::min<std::uint64_t>(bytes.size(), size() - std::min(size(), position()));
  }
  position_ += got;
  return got;
}

SoundFile::SoundFile(const File& file, const SF_INFO& format, std::uint64_t claimed_size)
    : file_(file), format_(format), claimed_size_(claimed_size) {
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

std::string SoundFile::log() const {
  std::string text(1 << 14, '\0');
  text.resize(sf_command(handle_, SFC_GET_LOG_INFO, text.data(), text.size()));
  return text;
}

void SoundFile::rethrow() const {
  if (failure_) std::rethrow_exception(failure_);
}

void SoundFile::close() {
  sf_close(std::exchange(handle_, nullptr));
  rethrow();
}

void SoundFile::get_labels(SignalInfo& info) const {
  for (std::size_t t = 0; t < tag_codes.size(); ++t) {
    const char* text = sf_get_string(handle_, tag_codes[t]);
    if (text != nullptr && *text != '\0') info.tags.emplace(audio_tags[t].first, valid_utf8(text));
  }
  std::vector<int> map(format_.channels);
  if (sf_command(handle_, SFC_GET_CHANNEL_MAP_INFO, map.data(), map.size() * sizeof(int)) == 0)
    return;
  std::uint32_t mask = 0;
  for (const int position : map) {
    const auto* speaker = std::ranges::find(speakers, position);
    const std::uint32_t bit = 1U << (speaker - speakers.begin());
    if (speaker == speakers.end() || bit <= mask) return;  // an order that a mask cannot tell
    mask |= bit;
  }
  info.channel_mask = mask;
}

void SoundFile::set_labels(const SignalInfo& info) const {
  for (std::size_t t = 0; t < tag_codes.size(); ++t) {
    const auto tag = info.tags.find(std::string(audio_tags[t].first));
    if (tag != info.tags.end()) sf_set_string(handle_, tag_codes[t], tag->second.c_str());
  }
  std::vector<int> map;
  for (std::size_t bit = 0; bit < speakers.size(); ++bit) {
    if ((info.channel_mask >> bit & 1U) != 0) map.push_back(speakers[bit]);
  }
  if (map.size() == info.channels.size()) {
    sf_command(handle_, SFC_SET_CHANNEL_MAP_INFO, map.data(), map.size() * sizeof(int));
  }
}

}  // namespace wavebank
