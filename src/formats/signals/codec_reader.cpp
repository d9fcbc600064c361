#include <algorithm>
#include <charconv>
#include <optional>
#include <sstream>
#include <utility>

#include "base/words.hpp"
#include "formats/io/bytes.hpp"
#include "formats/signals/codec.hpp"
#include "formats/signals/pcm.hpp"
#include "formats/signals/sound_file.hpp"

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

// libsndfile shortens a cut file without a word, but its log has a line such as
// "SSND : 88208 (should be 40000)". A size near 2^31 or 2^32 is a streaming writer's placeholder.
std::optional<std::string> truncation_in(const std::string& log) {
  std::istringstream lines(log);
  for (std::string line; std::getline(lines, line);) {
    const std::size_t colon = line.find(": ");
    const std::size_t remark = line.find(" (should be ");
    if (colon == std::string::npos || remark == std::string::npos) continue;
    std::string label;
    std::istringstream(lower_case(line)) >> label;
    std::uint64_t declared = 0;
    std::uint64_t present = 0;
    std::from_chars(&line[colon + 2], &line[remark], declared);
    std::from_chars(&line[remark + 12], &line.back(), present);
    const bool placeholder = declared >> 24 == 0x7F || declared >> 24 == 0xFF || declared >> 62 != 0;
    if ((label == "data" || label == "ssnd" || label == "riff") && declared > present + 1 &&
        !placeholder) {
      return fmt::format("it has {} of {} bytes", present, declared);
    }
  }
  return std::nullopt;
}

// A whole Ogg file ends with a page, at most 64 KiB long, that is marked as the last.
std::optional<std::string> truncation_of_ogg(const Input& input) {
  std::string end(std::min<std::uint64_t>(input.size(), 1 << 16), '\0');
  input.file().read_at(input.size() - end.size(), end);
  const std::string_view page = std::string_view(end).substr(std::min(end.rfind("OggS"), end.size()));
  const std::size_t segments = number_at(page, 26, 1);
  std::size_t size = 27 + segments;
  for (std::size_t s = 0; s < segments; ++s) size += number_at(page, 27 + s, 1);
  if (size <= page.size() && (number_at(page, 5, 1) & 4) != 0) return std::nullopt;
  return "its last page is missing";
}

class CodecReader final : public SignalReader {
 public:
  CodecReader(Input input, ReadOptions options)
      : input_(std::move(input)), options_(std::move(options)) {
    input_.make_seekable();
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
    if (const auto finding = info_.kind == "ogg" ? truncation_of_ogg(input_) : truncation_in(sound_->log())) {
      report_truncation(input_.name(), *finding, options_);
    }
    find_length(format.frames);
  }

  std::size_t read(Frames& frames, std::size_t count) override {
    count = std::min<std::uint64_t>(count, *info_.length - done_);
    const std::size_t got = decode(count);
    done_ += got;
    if (got < count) report_shortfall(done_, *info_.length);
    decode_frames(SampleFormat::f64, bytes_of(std::span(samples_)).data(), info_.channels.size(),
                  got, frames);
    return got;
  }

 private:
  void open() {
    sound_.emplace(input_.file());
    if (sound_->handle() == nullptr) {
      fail("{}: is not audio, text or an array that can be read ({}); for bare samples give "
           "--from raw",
           input_.name(), sound_->problem());
    }
  }

  std::size_t decode(std::size_t count) {
    samples_.resize(count * info_.channels.size());
    const sf_count_t got = sf_readf_double(sound_->handle(), samples_.data(), count);
    sound_->rethrow();
    const std::string problem = sound_->problem();
    if (!problem.empty() && std::cmp_equal(got, count)) {
      fail("{}: is damaged ({}); restore it from a copy", input_.name(), problem);
    }
    return got;
  }

  // Lossy and streamed files only estimate their length, or do not say, so those are decoded twice.
  void find_length(sf_count_t stated) {
    const bool estimated = info_.kind == "mp3" || info_.kind == "ogg" || stated == SF_COUNT_MAX;
    info_.length = stated;
    if (!estimated && !options_.allow_truncated) return;
    std::uint64_t found = 0;
    while (const std::size_t got = decode(4096)) found += got;
    if (found < *info_.length && (!estimated || has_frame_count())) report_shortfall(found, stated);
    info_.length = found;
    open();
  }

  // An MP3 file states its length only in a Xing or Info frame.
  bool has_frame_count() {
    const std::string_view start = input_.peek(1 << 12);
    return info_.kind == "mp3" && (start.find("Xing") != std::string_view::npos ||
                                   start.find("Info") != std::string_view::npos);
  }

  void report_shortfall(std::uint64_t found, std::uint64_t stated) const {
    report_truncation(input_.name(), fmt::format("{} of {} samples can be read", found, stated),
                      options_);
  }

  Input input_;
  ReadOptions options_;
  std::optional<SoundFile> sound_;
  Buffer<double> samples_;
  std::uint64_t done_ = 0;
};

}  // namespace

std::unique_ptr<SignalReader> read_with_codec(Input input, const ReadOptions& options) {
  return std::make_unique<CodecReader>(std::move(input), options);
}

}  // namespace wavebank
