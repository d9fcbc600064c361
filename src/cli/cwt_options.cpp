#include "cli/cwt_options.hpp"

#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "base/words.hpp"
#include "engine/cwt/cwt.hpp"

namespace wavebank {
namespace {

constexpr double default_octaves = 10;
// The default --fmin has two cycles in the signal, and in this many samples.
constexpr std::size_t longest_default_span = 1 << 16;

// Rounded up to three digits, so that it can be typed back.
double rounded_up(double value) {
  const double unit = std::pow(10, std::floor(std::log10(value)) - 2);
  return std::ceil(value / unit) * unit;
}

}  // namespace

std::vector<Option> voice_options() {
  return {{"--wavelet", 0, "NAME", "morlet (default) or morse", cwt_wavelets.all()},
          {"--voices", 0, "N", "How many voices per octave (default: 12)"},
          {"--fmin", 0, "HZ",
           "The lowest voice, in cycles per sample if there is no rate (default: ten octaves below "
           "--fmax, but with two cycles in the signal)"},
          {"--fmax", 0, "HZ", "No voice is higher (default: 0.4 of the rate)"}};
}

Option full_rate_option() {
  return {"--full-rate", 0, "",
          "A coefficient of each voice for every sample, not just one or two per cycle"};
}

std::vector<std::string> cwt_option_names() {
  std::vector<std::string> names{full_rate_option().name};
  for (const Option& option : voice_options()) names.push_back(option.name);
  return names;
}

VoiceChoice::VoiceChoice(const Arguments& arguments)
    : fmin_hz_(arguments.positive("--fmin")), fmax_hz_(arguments.positive("--fmax")) {
  options_.wavelet = arguments.choice("--wavelet", cwt_wavelets).value_or(options_.wavelet);
  options_.voices = arguments.whole("--voices", 1, limits::cwt_voices).value_or(options_.voices);
  options_.full_rate = arguments.has("--full-rate");
  if (fmax_hz_ && fmin_hz_ > fmax_hz_) arguments.reject("--fmin", "is above --fmax; swap them");
}

std::size_t VoiceChoice::look_ahead() const { return fmin_hz_ ? 0 : longest_default_span; }

CwtOptions VoiceChoice::for_signal(const SignalInfo& signal, const std::string& file,
                                   std::optional<double> lowest_wanted) const {
  const double rate = signal.rate_hz.value_or(1);
  const auto in_cycles = [&](const char* option, double hertz) {
    // A rate that was worked out from a time column may be a little off.
    if (hertz <= 0.5 * rate * (1 + 1e-9)) return std::min(hertz / rate, 0.5);
    fail<UsageError>("{}: {} {:g} is above half its sample rate; give at most {:.10g}{}", file,
                     option, hertz, rate / 2,
                     signal.rate_hz ? "" : " cycles per sample, or give --rate");
  };
  CwtOptions options = options_;
  if (fmax_hz_) options.fmax = in_cycles("--fmax", *fmax_hz_);
  if (fmin_hz_) {
    options.fmin = in_cycles("--fmin", *fmin_hz_);
    options.fmax = std::max(options.fmax, options.fmin);
  } else {
    const auto length =
        std::min<std::uint64_t>(signal.length.value_or(longest_default_span), longest_default_span);
    double octaves = std::clamp(std::log2(options.fmax * length / 2), 2.0, default_octaves);
    if (lowest_wanted > 0)
      octaves = std::max(octaves, std::log2(options.fmax / *lowest_wanted) + 1);
    // A whole number of voices, so that the highest is at fmax.
    options.fmin = options.fmax * std::exp2(-std::floor(octaves * options.voices) / options.voices);
  }

  const double lowest = lowest_fmin(options, signal.channels.size(), signal.length);
  if (options.fmin >= lowest) return options;
  const std::string remedy =
      lowest < options.fmax
          ? fmt::format("the lowest --fmin that would do is {:.3g}", rounded_up(lowest * rate))
          : "give fewer --voices, or take some channels at a time with --columns";
  fail<UsageError>("{}: voices down to {:.3g} {} in {} would take over {} GiB of memory; {}", file,
                   options.fmin * rate, signal.rate_hz ? "Hz" : "cycles per sample",
                   counted(signal.channels.size(), "channel"), limits::cwt_bytes >> 30, remedy);
}

}  // namespace wavebank
