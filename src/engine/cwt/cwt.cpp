#include "engine/cwt/cwt.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "engine/cwt/analysis.hpp"
#include "engine/cwt/synthesis.hpp"
#include "engine/cwt/tables.hpp"

namespace wavebank {
namespace {

// A voice is filtered at a rate that gives its cycle at least this many samples, so that its whole
// response lies in the passband of the halving filter.
constexpr std::int64_t samples_per_cycle = 8;
// A voice is interpolated from at least this many coefficients per cycle, which a few taps can do.
constexpr std::int64_t coefficients_per_cycle = 16;
// More than the filters that halve and double rates reach together, in samples of the lowest rate.
constexpr std::int64_t resampling_reach = 128;
// From this level on a block is 4 margins long instead of 8. The work there is slight, and the
// blocks of the deepest level set the delay.
constexpr int short_blocks_from = 3;

// The longest power of two within a cycle. The slack keeps rounding from deciding it.
std::int64_t cycle_step(double frequency) {
  return static_cast<std::int64_t>(
      std::bit_floor(static_cast<std::uint64_t>((1 + 1e-9) / frequency)));
}

// Past this distance the taps of a voice are below rounding.
std::int64_t voice_margin(double frequency) {
  return std::max<std::int64_t>(256, 32 * cycle_step(frequency));
}

// An estimate, fitted to measurements of the cwt command. The signal waits for the slowest voice,
// at all its rates, and each voice keeps a few blocks of coefficients.
double bytes_per_channel(const CwtOptions& options, double fmin, double length) {
  const auto margin = static_cast<double>(voice_margin(fmin));
  const double signal = std::min(45 * margin, 5 * (margin + length));
  const double octaves = std::log2(std::max(1.0, options.fmax / fmin)) + 1;
  const double voices = options.voices * (octaves * (options.full_rate ? 60'000 : 3'000) + 50'000);
  const double blocks_in_use = std::min(1.0, 0.2 + length / (2 * cwt_tile));
  return sizeof(double) * (signal + blocks_in_use * voices);
}

}  // namespace

double wavelet_response(CwtWavelet wavelet, double ratio) {
  if (wavelet == CwtWavelet::morlet) return std::exp(-18 * (ratio - 1) * (ratio - 1));
  return ratio > 0 ? std::exp(20 * (std::log(ratio) + (1 - ratio * ratio * ratio) / 3)) : 0;
}

double lowest_fmin(const CwtOptions& options, std::size_t channels,
                   std::optional<std::uint64_t> length) {
  const auto fits = [&](double fmin) {
    return bytes_per_channel(options, fmin, HUGE_VAL) <= limits::cwt_bytes &&
           channels * bytes_per_channel(options, fmin, length ? *length : HUGE_VAL) <=
               limits::cwt_bytes;
  };
  // The margin doubles at each power of two, so the lowest frequency is just above one.
  double fmin = 1.001 / (1 << 30);
  while (fmin < 0.5 && !fits(fmin)) fmin *= 2;
  return fmin;
}

std::vector<double> voice_frequencies(const CwtOptions& options) {
  if (options.voices < 1 || options.voices > limits::cwt_voices) {
    fail<UsageError>("{} voices per octave are outside the limit; give 1 to {}", options.voices,
                     limits::cwt_voices);
  }
  if (!(options.fmin > 0 && options.fmin <= options.fmax && options.fmax <= 0.5)) {
    fail<UsageError>("the voices run from {} to {} cycles per sample; give 0 < fmin <= fmax <= 0.5",
                     options.fmin, options.fmax);
  }
  if (const double lowest = lowest_fmin(options, 1, std::nullopt); options.fmin < lowest) {
    fail<UsageError>("an fmin of {} cycles per sample needs too much memory; the lowest is {}",
                     options.fmin, lowest);
  }
  const double steps = options.voices * std::log2(options.fmax / options.fmin);
  std::vector<double> frequencies(static_cast<std::size_t>(steps + 1e-9) + 1);
  for (std::size_t k = 0; k < frequencies.size(); ++k) {
    frequencies[k] = options.fmin * std::exp2(static_cast<double>(k) / options.voices);
  }
  return frequencies;
}

std::int64_t Cwt::Group::reach() const { return (size - margin + resampling_reach) << level; }

Cwt::Cwt(const CwtOptions& options, std::int64_t longest_step) : options_(options) {
  const std::vector<double> frequencies = voice_frequencies(options);
  if (options.full_rate) longest_step = 1;
  double overlap = 0;
  for (int j = -3 * options.voices; j <= 3 * options.voices; ++j) {
    overlap += std::pow(wavelet_response(options.wavelet, std::exp2(1.0 * j / options.voices)), 2);
  }
  synthesis_gain_ = 0.5 / overlap;

  const double half_voice = std::exp2(0.5 / options.voices);
  const double lowest = frequencies.front();
  const double cutoff = std::min({4 * lowest, std::sqrt(lowest * frequencies.back()), 0.25});
  std::array low{Band{.name = "low", .approximation = true, .high = lowest / half_voice}};
  add_voice(cutoff, std::min(cycle_step(4 * cutoff), longest_step), voice_margin(lowest), low);
  for (const double frequency : frequencies) {
    const std::size_t band = layout_.bands.size();
    const auto part = [&](const char* suffix, std::size_t partner) {
      return Band{.name = fmt::format("v{}_{}", voices_.size(), suffix),
                  .low = frequency / half_voice,
                  .high = std::min(frequency * half_voice, 0.5),
                  .partner = partner,
                  .weight = synthesis_gain_,
                  .frequency = frequency,
                  .joins_previous = partner == band};
    };
    std::array parts{part("re", band + 1), part("im", band)};
    add_voice(frequency, std::min(cycle_step(frequency), longest_step), voice_margin(frequency),
              parts);
  }
  layout_.bands.push_back({.name = "high", .low = layout_.bands.back().high});

  // The forward transform waits for its analysis, and then for the synthesis that gives `high`.
  layout_.delay = 2 * layout_.reach + cwt_tile;
  // Each stretch that is rebuilt reads the slowest voice's blocks anew, which are long at full
  // rate.
  layout_.stride = std::max<std::int64_t>(1 << 14, options.full_rate ? voice_margin(lowest) : 0);
}

Cwt::~Cwt() = default;

void Cwt::add_voice(double frequency, std::int64_t step, std::int64_t margin,
                    std::span<Band> parts) {
  const std::int64_t cycle = cycle_step(frequency);
  const int level = std::countr_zero(
      static_cast<std::uint64_t>(std::max<std::int64_t>(1, cycle / samples_per_cycle)));
  const std::int64_t level_margin = margin >> level;
  auto group = std::ranges::find_if(groups_, [&](const Group& other) {
    return other.level == level && other.margin == level_margin;
  });
  if (group == groups_.end()) {
    const std::int64_t size = (level < short_blocks_from ? 8 : 4) * level_margin;
    group = groups_.insert(group, {level, level_margin, size});
  }
  group->voices.push_back(voices_.size());
  voices_.push_back({frequency, layout_.bands.size(), parts.size(), step,
                     std::max(step, cycle / coefficients_per_cycle),
                     static_cast<std::size_t>(group - groups_.begin())});
  levels_ = std::max(levels_, level + 1);
  layout_.reach = std::max<std::uint64_t>(layout_.reach, group->reach());
  for (Band& band : parts) {
    band.spacing = step;
    band.padding = step == 1 ? 0 : margin + step - 1;
    band.lookahead = band.lookbehind = group->reach();
    band.weight *= static_cast<double>(step);
    layout_.bands.push_back(band);
  }
}

std::int64_t Cwt::overhang() const {
  return 2 * voice_margin(options_.fmin) + (resampling_reach << (levels_ - 1));
}

template <class T>
const CwtTables<T>& Cwt::tables() const {
  auto& lazy = std::get<LazyTables<T>>(tables_);
  std::call_once(lazy.made, [&] { lazy.tables = std::make_unique<const CwtTables<T>>(*this); });
  return *lazy.tables;
}

template const CwtTables<double>& Cwt::tables() const;
template const CwtTables<float>& Cwt::tables() const;

std::unique_ptr<Analysis<double>> Cwt::analysis(double) const {
  return std::make_unique<CwtAnalysis<double>>(*this);
}

std::unique_ptr<Analysis<float>> Cwt::analysis(float) const {
  return std::make_unique<CwtAnalysis<float>>(*this);
}

std::unique_ptr<Synthesis<double>> Cwt::synthesis(double, std::uint64_t length) const {
  return std::make_unique<CwtSynthesis<double>>(*this, length);
}

std::unique_ptr<Synthesis<float>> Cwt::synthesis(float, std::uint64_t length) const {
  return std::make_unique<CwtSynthesis<float>>(*this, length);
}

}  // namespace wavebank
