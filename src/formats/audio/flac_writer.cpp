#include <algorithm>
#include <array>
#include <utility>

#include "formats/audio/codec.hpp"
#include "formats/audio/pcm.hpp"
#include "formats/audio/sound_file.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

SF_INFO flac_format(const SignalInfo& info) {
  constexpr std::array encodings{SF_FORMAT_PCM_S8, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24};
  return {.samplerate = static_cast<int>(*info.rate_hz),
          .channels = static_cast<int>(info.channels.size()),
          .format = SF_FORMAT_FLAC | encodings.at(static_cast<std::size_t>(info.sample_format))};
}

// As it stands in the block of comments, after its size. Empty if there is nothing to say.
std::string flac_mask_comment(const SignalInfo& info) {
  if (info.channel_mask == 0 || is_plain_mask(info.channel_mask, info.channels.size())) return "";
  const std::string comment = fmt::format("{}0x{:04X}", flac_mask_key, info.channel_mask);
  std::string bytes;
  append_number(bytes, comment.size(), 4);
  return bytes + comment;
}

// libsndfile cannot write the comment that holds a channel mask. So it writes after a gap of that
// comment's size, and finish() moves the start of the file forward to put the comment in.
class FlacWriter final : public SignalWriter {
 public:
  FlacWriter(const File& out, const SignalInfo& info, Warn warn)
      : out_(out),
        format_(info.sample_format),
        comment_(flac_mask_comment(info)),
        sound_(after_gap(out, comment_.size()), flac_format(info)),
        encoder_(format_, out.name(), std::move(warn)) {
    if (sound_.handle() == nullptr) {
      fail("{}: flac cannot hold {} channels of {} at {} Hz; write WAV instead", out.name(),
           info.channels.size(), sample_formats[format_], *info.rate_hz);
    }
    sound_.set_tags(info.tags);
  }

  void write(const Frames& frames) override {
    const sf_count_t written =
        sf_writef_int(sound_.handle(), widened(encoder_.encode(frames)), frame_count(frames));
    sound_.rethrow();
    if (std::cmp_not_equal(written, frame_count(frames))) {
      fail("{}: cannot write: {}", out_.name(), sound_.problem());
    }
  }

  void finish() override {
    sound_.close();
    if (!comment_.empty()) insert_comment();
    encoder_.report_clipping();
  }

 private:
  static SoundFile::Access after_gap(const File& out, std::uint64_t gap) {
    return {[&out, gap] { return std::max(out.size(), gap) - gap; },
            [&out, gap](auto offset, auto bytes) { return out.read_at(gap + offset, bytes); },
            [&out, gap](auto offset, auto bytes) { out.write_at(gap + offset, bytes); }};
  }

  // libsndfile would scale floating-point samples by 2^(bits-1) - 1 and wrap on overload. So it is
  // handed finished PCM, in the top bits of an int.
  const int* widened(std::string_view bytes) {
    const std::size_t width = width_of(format_);
    const std::uint32_t offset = format_ == SampleFormat::u8 ? 1U << 31 : 0;
    integers_.resize(bytes.size() / width);
    for (std::size_t i = 0; i < integers_.size(); ++i) {
      integers_[i] =
          static_cast<int>(number_at(bytes, i * width, width) << (32 - 8 * width) ^ offset);
    }
    return integers_.data();
  }

  // libFLAC always writes the block of comments second. It starts with its type and its size, then
  // the encoder's name after its size, and then the number of comments.
  void insert_comment() const {
    constexpr std::size_t block_at = 42;
    std::string start(block_at + 1024, '\0');
    out_.read_at(comment_.size(), start);
    const std::size_t count_at = block_at + 8 + number_at(start, block_at + 4, 4);
    std::string moved = start.substr(0, block_at + 1);
    append_big_number(moved, big_number_at(start, block_at + 1, 3) + comment_.size(), 3);
    moved += start.substr(moved.size(), count_at - moved.size());
    append_number(moved, number_at(start, count_at, 4) + 1, 4);
    out_.write_at(0, moved + comment_);
  }

  const File& out_;
  SampleFormat format_;
  std::string comment_;
  SoundFile sound_;
  PcmEncoder encoder_;
  Buffer<int> integers_;
};

}  // namespace

std::unique_ptr<SignalWriter> write_flac(Output& output, const SignalInfo& info, Warn warn) {
  output.make_seekable();
  return std::make_unique<FlacWriter>(output.file(), info, std::move(warn));
}

}  // namespace wavebank
