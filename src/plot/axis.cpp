#include "plot/axis.hpp"

#include <array>
#include <cmath>
#include <string_view>

#include <fmt/core.h>

#include "base/errors.hpp"

namespace wavebank::plot {
namespace {

Wide round_step_from(Wide least) {
  const Wide power = std::pow(10.0L, std::floor(std::log10(least)));
  for (const int factor : {1, 2, 5}) {
    if (factor * power >= least * (1 - 1e-9L)) return factor * power;
  }
  return 10 * power;
}

std::string without_trailing_zeros(std::string number) {
  if (number.find('.') == std::string::npos) return number;
  number.erase(number.find_last_not_of('0') + 1);
  if (number.ends_with('.')) number.pop_back();
  return number;
}

std::string superscript(int exponent) {
  static constexpr std::array digits{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string raised;
  for (const char c : std::to_string(exponent)) raised += c == '-' ? "⁻" : digits[c - '0'];
  return raised;
}

}  // namespace

double Scale::fraction(Wide value) const {
  const Wide span = Wide{values.high} - values.low;
  return span > 0 ? static_cast<double>((value - values.low) / span) : 0.5;
}

double Scale::operator()(Wide value) const {
  return from + (to - from) * std::clamp(fraction(value), 0.0, 1.0);
}

std::vector<Tick> round_ticks(const Scale& scale, double gap, double unit, double least_step) {
  const Wide low = Wide{scale.values.low} / unit;
  const Wide high = Wide{scale.values.high} / unit;
  if (high <= low) return {{scale(low * unit), figure(low, 6)}};
  const Wide step = round_step_from(
      std::max<Wide>(least_step, (high - low) * gap / std::abs(scale.to - scale.from)));
  std::vector<Tick> ticks;
  constexpr Wide slack = 1e-3L;  // of a step: far less than a pixel
  const long long last = std::llround(std::floor(high / step + slack));
  for (long long n = std::llround(std::ceil(low / step - slack)); n <= last; ++n) {
    ticks.push_back({scale(n * step * unit), figure(n * step, 6)});
  }
  return ticks;
}

std::string figure(Wide value, int digits) {
  if (value == 0) return "0";
  if (value < 0) return "−" + figure(-value, digits);
  const std::string scientific = fmt::format("{:.{}e}", value, digits - 1);
  const std::size_t mark = scientific.find('e');
  const int exponent = std::stoi(scientific.substr(mark + 1));
  if (exponent < -4 || exponent > 6) {
    return without_trailing_zeros(scientific.substr(0, mark)) + "×10" + superscript(exponent);
  }
  return without_trailing_zeros(fmt::format("{:.{}f}", value, std::max(0, digits - 1 - exponent)));
}

Clock::Clock(std::optional<double> rate_hz) : rate_hz_(rate_hz) {
  // No sample or coefficient lies further out than 2^64 steps.
  if (!std::isfinite(0x1p64 * step())) {
    fail("times overflow at a rate of {} Hz; give another with --rate", *rate_hz);
  }
}

Axis Clock::axis(Extent span) const {
  if (!rate_hz_) return {"Time (samples)", span, 1, 1};
  struct Unit {
    std::string_view name;
    double seconds;
    double from;  // the shortest span that it is used for
  };
  static constexpr std::array<Unit, 6> units{{{"days", 86400, 4 * 86400},
                                              {"h", 3600, 4 * 3600},
                                              {"min", 60, 600},
                                              {"s", 1, 0.1},
                                              {"ms", 1e-3, 1e-4},
                                              {"µs", 1e-6, 0}}};
  const Unit& unit = *std::ranges::find_if(
      units, [&](const Unit& candidate) { return span.high - span.low >= candidate.from; });
  return {fmt::format("Time ({})", unit.name), span, unit.seconds};
}

}  // namespace wavebank::plot
