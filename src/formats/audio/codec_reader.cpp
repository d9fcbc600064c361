#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "formats/audio/codec.hpp"
#include "formats/audio/containers/container.hpp"
#include "formats/audio/pcm.hpp"
#include "formats/audio/sound_file.hpp"

namespace wavebank {
namespace {

std::string container_name(int format) {
  const int container = format & SF_FORMAT_TYPEMASK;
  if (container == SF_FORMAT_RF64) return "wav";
  if (container == SF_FORMAT_NIST) return "nist";
  if (container == SF_FORMAT_MPEG) return "mp3";
  if (container == SF_FORMAT_OGG) return "ogg";
  SF_FORMAT_INFO about{.format = container};
  sf_command(nullptr, SFC_GET_FORMAT_INFO, &about, sizeof about);
  return about.extension != nullptr ? about.extension : "audio";
}

// The narrowest format that holds the decoded samples exactly.
SampleFormat decoded_format(int encoding) {
  switch (encoding) {
    case SF_FORMAT_PCM_S8:
    case SF_FORMAT_PCM_U8:
    case SF_FORMAT_DPCM_8:
      return SampleFormat::u8;
    case SF_FORMAT_PCM_24:
    case SF_FORMAT_DWVW_24:
    case SF_FORMAT_ALAC_20:
    case SF_FORMAT_ALAC_24:
      return SampleFormat::s24;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_ALAC_32:
      return SampleFormat::s32;
    case SF_FORMAT_FLOAT:
    case SF_FORMAT_VORBIS:
    case SF_FORMAT_OPUS:
    case SF_FORMAT_MPEG_LAYER_I:
    case SF_FORMAT_MPEG_LAYER_II:
    case SF_FORMAT_MPEG_LAYER_III:
      return SampleFormat::f32;
    case SF_FORMAT_DOUBLE:
      return SampleFormat::f64;
    default:
      return SampleFormat::s16;
  }
}

Input made_seekable(Input input) {
  input.make_seekable();
  return input;
}

// libsndfile stops at its estimate of an MP3 file's length, which may go by the first frame and the
// file's size. Told of a much larger file, it reads on to the true end. It finds the last bytes,
// where a tag may be, at the end that it was told of.
SoundFile::Access access_to(const EditedFile& file, bool is_mpeg) {
  constexpr std::uint64_t widest_bit_rate_ratio = 64;
  const std::uint64_t excess = is_mpeg ? widest_bit_rate_ratio * file.size() : 0;
  return {[&file, excess] { return file.size() + excess; },
          [&file, excess](std::uint64_t offset, std::span<char> bytes) {
            return file.read_at(offset < excess ? offset : offset - excess, bytes);
          }};
}

class CodecReader final : public SignalReader {
 public:
  CodecReader(Input input, ReadOptions options)
      : input_(made_seekable(std::move(input))),
        options_(std::move(options)),
        container_(inspect_container(input_)),
        file_(container_.slice, std::exchange(container_.edits, {})) {
    if (!container_.truncation.empty()) report_cut(container_.truncation);
    open();
    const SF_INFO format = sound_->format();
    const int encoding = format.format & SF_FORMAT_SUBMASK;
    check_channel_count(format.channels, input_.name());
    info_ = {.kind = container_name(format.format), .rate_hz = format.samplerate};
    info_.channels = default_channel_names(format.channels);
    info_.sample_format = decoded_format(encoding);
    if (encoding == SF_FORMAT_ULAW) info_.companding = "ulaw";
    if (encoding == SF_FORMAT_ALAW) info_.companding = "alaw";
    info_.tags = std::move(container_.tags);
    info_.tags.merge(sound_->tags());
    limit_tags(info_.tags, input_.name(), options_.warn);
    arrange_speakers();
    find_length(format.frames);
    if (!container_.warning.empty()) options_.warn(input_.name() + ": " + container_.warning);
  }

  std::size_t read(Frames& frames, std::size_t count) override {
    count = std::min<std::uint64_t>(count, *info_.length - done_);
    const std::size_t got = decode(count);
    done_ += got;
    if (got < count) report_shortfall(fmt::format("{} of {}", done_, *info_.length));
    decode_frames(SampleFormat::f64, bytes_of(std::span(samples_)).data(), order_.size(), got,
                  stored_);
    frames.resize(order_.size());
    for (std::size_t c = 0; c < order_.size(); ++c) frames[c].swap(stored_[order_[c]]);
    return got;
  }

 private:
  void open() {
    sound_.emplace(access_to(file_, container_.is_mpeg));
    if (sound_->handle() == nullptr) {
      fail(
          "{}: is damaged, or of a kind that cannot be read ({}); convert other audio with ffmpeg, "
          "and for bare samples give --from raw",
          input_.name(), sound_->problem());
    }
  }

  // Puts the channels in the order of WAV and FLAC.
  void arrange_speakers() {
    const Speakers& speakers = container_.speakers;
    order_.resize(info_.channels.size());
    std::iota(order_.begin(), order_.end(), 0);
    info_.channel_mask = container_.channel_mask;
    if (speakers.size() != order_.size() || mask_of(speakers) == 0) return;
    info_.channel_mask = mask_of(speakers);
    std::ranges::sort(order_, {}, [&](std::size_t channel) { return speakers[channel]; });
  }

  std::size_t decode(std::size_t count) {
    samples_.resize(count * info_.channels.size());
    const sf_count_t got = sf_readf_double(sound_->handle(), samples_.data(), count);
    sound_->rethrow();
    if (problem_.empty()) problem_ = sound_->problem();
    if (!problem_.empty() && std::cmp_equal(got, count) && got > 0) {
      fail("{}: is damaged ({}); restore it from a copy", input_.name(), problem_);
    }
    return got;
  }

  // The length of a lossy or streamed file is only an estimate, and that of a cut one is wrong, so
  // those are decoded once just to count their samples.
  void find_length(sf_count_t stated) {
    const bool estimated = container_.is_mpeg || info_.kind == "ogg" || stated == SF_COUNT_MAX;
    const bool counting = estimated || options_.audio.allow_truncated;
    std::uint64_t found = counting ? 0 : stated;
    while (const std::size_t got = counting ? decode(4096) : 0) found += got;
    const std::uint64_t least =
        std::max<std::uint64_t>(container_.least_length, estimated ? 0 : stated);
    if (!reported_cut_ && found < least) report_shortfall(fmt::format("{} of {}", found, least));
    if (!reported_cut_ && !problem_.empty())
      report_shortfall(fmt::format("only its first {}", found));
    info_.length = found;
    problem_.clear();
    if (counting) open();
  }

  void report_shortfall(const std::string& amount) {
    report_cut(fmt::format("{} samples can be decoded{}", amount,
                           problem_.empty() ? "" : ", or it is damaged there"));
  }

  void report_cut(const std::string& finding) {
    report_truncation(input_.name(), finding, options_);
    reported_cut_ = true;
  }

  Input input_;
  ReadOptions options_;
  Container container_;
  EditedFile file_;
  std::optional<SoundFile> sound_;
  std::vector<std::size_t> order_;  // for each of our channels, its place in the file
  Buffer<double> samples_;
  Frames stored_;  // in the file's order
  std::uint64_t done_ = 0;
  bool reported_cut_ = false;
  std::string problem_;  // the first error in decoding
};

}  // namespace

std::unique_ptr<SignalReader> read_with_codec(Input input, const ReadOptions& options) {
  return std::make_unique<CodecReader>(std::move(input), options);
}

}  // namespace wavebank
