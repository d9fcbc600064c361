#include "formats/audio/audio.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "formats/audio/aiff_writer.hpp"
#include "formats/audio/codec.hpp"
#include "formats/audio/pcm.hpp"
#include "formats/audio/wav.hpp"

namespace wavebank {
namespace {

void fit_audio_rate(SignalInfo& info, const std::string& file, const Warn& warn) {
  if (!info.rate_hz) fail("{}: audio needs a rate, and the signal has none; give --rate HZ", file);
  const double whole =
      std::clamp<double>(std::round(*info.rate_hz), 1, std::numeric_limits<int>::max());
  if (std::abs(whole - *info.rate_hz) > 1e-9 * whole) {
    warn(fmt::format("{}: audio cannot hold a rate of {} Hz, so it says {}; --rate sets another",
                     file, *info.rate_hz, whole));
  }
  info.rate_hz = whole;
}

}  // namespace

bool has_wav_signature(Input& input) { return is_wav(input.peek(12)); }

std::unique_ptr<SignalReader> read_audio(Input input, const ReadOptions& options) {
  const auto read = has_wav_signature(input) ? read_wav : read_with_codec;
  return read(std::move(input), options);
}

std::unique_ptr<SignalWriter> write_audio(Output& output, const SignalInfo& info,
                                          const Warn& warn) {
  SignalInfo held = info;
  fit_audio_rate(held, output.name(), warn);
  if (held.kind == "wav") return write_wav(output.file(), held, warn);
  if (held.kind == "aiff") return write_aiff(output, held, warn);
  if (held.sample_format > SampleFormat::s24) {
    warn(fmt::format("{}: FLAC holds at most 24 bits, so {} is rounded to s24; WAV keeps it",
                     output.name(), sample_formats[held.sample_format]));
    held.sample_format = SampleFormat::s24;
  }
  return write_flac(output, held, warn);
}

std::unique_ptr<SignalReader> read_raw(Input input, const ReadOptions& options) {
  SignalInfo info{.kind = "raw", .channels = default_channel_names(options.channels.value_or(1))};
  info.sample_format = options.audio.sample_format.value();
  return read_pcm(std::move(input), std::move(info), {}, options);
}

std::unique_ptr<SignalWriter> write_raw(Output& output, const SignalInfo& info, const Warn& warn) {
  return std::make_unique<PcmWriter>(output.file(), info.sample_format, warn);
}

}  // namespace wavebank
