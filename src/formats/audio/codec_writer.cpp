#include <array>
#include <utility>

#include "formats/audio/codec.hpp"
#include "formats/audio/pcm.hpp"
#include "formats/audio/sound_file.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

SF_INFO codec_format(const SignalInfo& info) {
  constexpr std::array encodings{SF_FORMAT_PCM_S8, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24,
                                 SF_FORMAT_PCM_32, SF_FORMAT_FLOAT,  SF_FORMAT_DOUBLE};
  int encoding = encodings[static_cast<std::size_t>(info.sample_format)];
  if (!info.companding.empty()) {
    encoding = info.companding == "ulaw" ? SF_FORMAT_ULAW : SF_FORMAT_ALAW;
  }
  int container = SF_FORMAT_WAV;
  if (info.kind != "wav") container = info.kind == "flac" ? SF_FORMAT_FLAC : SF_FORMAT_AIFF;
  return {.samplerate = static_cast<int>(*info.rate_hz),
          .channels = static_cast<int>(info.channels.size()),
          .format = container | encoding};
}

// libsndfile would scale by 2^(bits-1) - 1 and wrap on overload, so it is handed finished samples.
class CodecWriter final : public SignalWriter {
 public:
  CodecWriter(const File& out, const SignalInfo& info, Warn warn)
      : name_(out.name()),
        info_(info),
        sound_(out, codec_format(info)),
        encoder_(info.sample_format, name_, std::move(warn)) {
    if (sound_.handle() == nullptr) {
      fail("{}: {} cannot hold {} channels of {} at {} Hz; write WAV instead", name_, info.kind,
           info.channels.size(), sample_formats[info.sample_format], *info.rate_hz);
    }
    sf_command(sound_.handle(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);  // it has a timestamp
    sound_.set_labels(info);
    check_size(info.length.value_or(0));
  }

  void write(const Frames& frames) override {
    const sf_count_t written = hand_over(encoder_.encode(frames), frame_count(frames));
    sound_.rethrow();
    if (std::cmp_not_equal(written, frame_count(frames))) {
      fail("{}: cannot write: {}", name_, sound_.problem());
    }
    check_size(encoder_.frames());
  }

  void finish() override {
    sound_.close();
    encoder_.report_clipping();
  }

 private:
  sf_count_t hand_over(std::string_view bytes, sf_count_t count) {
    SNDFILE* handle = sound_.handle();
    const void* samples = bytes.data();
    switch (info_.sample_format) {
      case SampleFormat::s16:
        return sf_writef_short(handle, static_cast<const short*>(samples), count);
      case SampleFormat::f32:
        return sf_writef_float(handle, static_cast<const float*>(samples), count);
      case SampleFormat::f64:
        return sf_writef_double(handle, static_cast<const double*>(samples), count);
      default:
        return sf_writef_int(handle, widened(bytes), count);
    }
  }

  // PCM in the top bits of an int.
  const int* widened(std::string_view bytes) {
    const std::size_t width = width_of(info_.sample_format);
    const std::uint32_t offset = info_.sample_format == SampleFormat::u8 ? 1U << 31 : 0;
    integers_.resize(bytes.size() / width);
    for (std::size_t i = 0; i < integers_.size(); ++i) {
      integers_[i] =
          static_cast<int>(number_at(bytes, i * width, width) << (32 - 8 * width) ^ offset);
    }
    return integers_.data();
  }

  void check_size(std::uint64_t frames) const {
    constexpr std::uint64_t most_bytes = 0xFFF00000;
    const std::size_t width = info_.companding.empty() ? width_of(info_.sample_format) : 1;
    if (info_.kind != "flac" && frames > most_bytes / (info_.channels.size() * width)) {
      fail("{}: this format ends at 4 GiB; write WAV with a --sample-format, or FLAC", name_);
    }
  }

  std::string name_;
  SignalInfo info_;
  SoundFile sound_;
  PcmEncoder encoder_;
  Buffer<int> integers_;
};

}  // namespace

std::unique_ptr<SignalWriter> write_with_codec(Output& output, const SignalInfo& info, Warn warn) {
  output.make_seekable();
  return std::make_unique<CodecWriter>(output.file(), info, std::move(warn));
}

}  // namespace wavebank
