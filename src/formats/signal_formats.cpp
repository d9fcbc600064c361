#include "formats/signal_formats.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "base/words.hpp"
#include "formats/arrays/npy.hpp"
#include "formats/arrays/npy_header.hpp"
#include "formats/audio/codec.hpp"
#include "formats/audio/pcm.hpp"
#include "formats/audio/wav.hpp"
#include "formats/checked_reader.hpp"
#include "formats/tables/text_signal.hpp"
#include "io/encoding.hpp"

namespace wavebank {
namespace {

bool looks_like_text(std::string_view start) {
  if (start.starts_with("NIST_1A") || start.starts_with("PVF1")) return false;  // audio, in words
  // FF FE also starts an MP3 frame, but of a layer and checksum that nobody uses.
  return is_wide_text(start) || std::ranges::none_of(start, [](unsigned char c) {
           return c < '\t' || (c > '\r' && c < 0x1A);
         });
}

std::unique_ptr<SignalReader> read_raw(Input input, const ReadOptions& options) {
  SignalInfo info{.kind = "raw", .channels = default_channel_names(options.channels.value_or(1))};
  info.sample_format = options.sample_format.value();
  return read_pcm(std::move(input), std::move(info), std::nullopt, options);
}

std::unique_ptr<SignalReader> read_by_kind(Input input, const ReadOptions& options) {
  const std::string& kind = options.kind;
  if (kind == "raw") return read_raw(std::move(input), options);
  const std::string start(input.peek(12));
  if (start.empty()) fail("{}: is empty; a transform needs at least one sample", input.name());
  if (kind == "csv") return read_text(std::move(input), options);
  if (kind == "npy" || (kind.empty() && start.starts_with(npy_magic))) {
    return read_npy(std::move(input), options);
  }
  if (is_wav(start)) return read_wav(std::move(input), options);
  if (kind.empty() && looks_like_text(input.peek(512))) return read_text(std::move(input), options);
  return read_with_codec(std::move(input), options);
}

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

std::unique_ptr<SignalReader> open_signal(Input input, const ReadOptions& options) {
  const std::string file = input.name();
  return checked_reader(read_by_kind(std::move(input), options), file, options);
}

std::string signal_kind_of(std::string_view extension) {
  if (extension == "aif" || extension == "aifc") return "aiff";
  if (extension == "txt" || extension == "tsv") return "csv";
  if (extension == "pcm" || extension == "bin") return "raw";
  if (extension == "rf64") return "wav";
  return std::ranges::count(signal_kinds, extension) > 0 ? std::string(extension) : "";
}

std::string default_signal_kind(const std::string& original) {
  return original == "csv" || original == "npy" || original == "raw" ? original : "wav";
}

std::unique_ptr<SignalWriter> write_signal(Output& output, SignalInfo info, const Warn& warn) {
  if (info.kind == "csv") {
    return write_text(output.file(), info,
                      lower_case(output.name()).ends_with(".tsv") ? '\t' : ',');
  }
  output.refuse_terminal("--to csv");
  if (info.kind == "npy") return write_npy(output, info);
  if (info.kind == "raw")
    return std::make_unique<PcmWriter>(output.file(), info.sample_format, warn);

  fit_audio_rate(info, output.name(), warn);
  if (info.kind == "flac") {
    info.companding.clear();
    if (info.sample_format > SampleFormat::s24) {
      warn(fmt::format("{}: FLAC holds at most 24 bits, so {} is rounded to s24; WAV keeps it",
                       output.name(), sample_formats[info.sample_format]));
      info.sample_format = SampleFormat::s24;
    }
  }
  if (info.kind == "wav" && info.companding.empty()) return write_wav(output.file(), info, warn);
  return write_with_codec(output, info, warn);
}

}  // namespace wavebank
