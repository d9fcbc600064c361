#include <algorithm>
#include <optional>
#include <utility>

#include "formats/audio/codec.hpp"
#include "formats/audio/integrity.hpp"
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

class CodecReader final : public SignalReader {
 public:
  CodecReader(Input input, ReadOptions options)
      : input_(std::move(input)), options_(std::move(options)) {
    input_.make_seekable();
    const auto cut = truncation_in_container(input_);
    if (cut) report_truncation(input_.name(), *cut, options_);
    open();
    const SF_INFO format = sound_->format();
    const int encoding = format.format & SF_FORMAT_SUBMASK;
    check_channel_count(format.channels, input_.name());
    info_ = {.kind = container_name(format.format), .rate_hz = format.samplerate};
    info_.channels = default_channel_names(format.channels);
    info_.sample_format = decoded_format(encoding);
    if (encoding == SF_FORMAT_ULAW) info_.companding = "ulaw";
    if (encoding == SF_FORMAT_ALAW) info_.companding = "alaw";
    sound_->get_labels(info_);
    if (const auto finding = truncation_in_log(sound_->log())) {
      report_truncation(input_.name(), *finding, options_);
    }
    find_length(format.frames, cut.has_value());
  }

  std::size_t read(Frames& frames, std::size_t count) override {
    count = std::min<std::uint64_t>(count, *info_.length - done_);
    const std::size_t got = decode(count);
    done_ += got;
    if (got < count) report_shortfall(fmt::format("{} of {}", done_, *info_.length));
    decode_frames(SampleFormat::f64, bytes_of(std::span(samples_)).data(), info_.channels.size(),
                  got, frames);
    return got;
  }

 private:
  // libsndfile stops at its estimate of an MP3 file's length, which goes by the first frame and the
  // file's size. Told of a much larger file, it reads on to the true end.
  void open() {
    sound_.emplace(input_.file());
    if (sound_->handle() == nullptr) {
      fail(
          "{}: is damaged, or of a kind that cannot be read ({}); convert other audio with ffmpeg, "
          "and for bare samples give --from raw",
          input_.name(), sound_->problem());
    }
    if (container_name(sound_->format().format) == "mp3" && !has_frame_count()) {
      sound_.emplace(input_.file(), SF_INFO{}, 64 * input_.size());
      length_is_guessed_ = true;
    }
  }

  // An MP3 file states its length only in a Xing or Info frame, just after any ID3 tag.
  bool has_frame_count() {
    input_.seek(0);
    if (const std::string tag = input_.read_string(10); tag.starts_with("ID3")) {
      std::uint64_t size = 0;
      for (const char digit : tag.substr(6)) size = size << 7 | (digit & 0x7F);
      input_.skip(size);
    }
    const std::string_view frame = input_.peek(64);
    return frame.find("Xing") != std::string_view::npos ||
           frame.find("Info") != std::string_view::npos;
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

  // Lossy and streamed files only estimate their length, or do not say, so those are decoded twice.
  void find_length(sf_count_t stated, bool known_to_be_cut) {
    const bool guessed = length_is_guessed_ || info_.kind == "ogg" || stated == SF_COUNT_MAX;
    info_.length = stated;
    if (!guessed && info_.kind != "mp3" && !options_.audio.allow_truncated) return;
    std::uint64_t found = 0;
    while (const std::size_t got = decode(4096)) found += got;
    if (found < *info_.length && !guessed) {
      report_shortfall(fmt::format("{} of {}", found, stated));
    } else if (!known_to_be_cut &&
               (!problem_.empty() || (info_.kind == "mp3" && stopped_early()))) {
      report_shortfall(fmt::format("only its first {}", found));
    }
    info_.length = found;
    problem_.clear();
    open();
  }

  // Whether more is left of the file than a last few frames, or a tag.
  bool stopped_early() {
    input_.seek(sound_->position());
    const std::string_view rest = input_.peek(1 << 13);
    return rest.size() == 1 << 13 && rest.find("APETAGEX") == std::string_view::npos;
  }

  void report_shortfall(const std::string& amount) const {
    report_truncation(input_.name(),
                      fmt::format("{} samples can be decoded{}", amount,
                                  problem_.empty() ? "" : ", or it is damaged there"),
                      options_);
  }

  Input input_;
  ReadOptions options_;
  std::optional<SoundFile> sound_;
  Buffer<double> samples_;
  std::uint64_t done_ = 0;
  bool length_is_guessed_ = false;
  std::string problem_;  // the first that decoding met
};

}  // namespace

std::unique_ptr<SignalReader> read_with_codec(Input input, const ReadOptions& options) {
  return std::make_unique<CodecReader>(std::move(input), options);
}

}  // namespace wavebank
