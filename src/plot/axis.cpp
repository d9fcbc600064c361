#include "plot/axis.hpp"

#include <array>
#include <cmath>
#include <string_view>

#include <fmt/core.h>

#include "base/errors.hpp"
#include "plot/svg.hpp"

namespace wavebank::plot {
namespace {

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

double widest_label(std::span<const Tick> ticks) {
  double width = 0;
  for (const Tick& tick : ticks) width = std::max(width, text_width(tick.label));
  return width;
}

Wide round_step(Wide least) {
  const Wide power = std::pow(10.0L, std::floor(std::log10(least)));
  for (const int factor : {1, 2, 5}) {
    if (factor * power >= least * (1 - 1e-9L)) return factor * power;
  }
  return 10 * power;
}

std::vector<Tick> round_ticks(const Scale& scale, double gap, double unit, double least_step) {
  const Wide low = Wide{scale.values.low} / unit;
  const Wide high = Wide{scale.values.high} / unit;
  if (high <= low) return {{scale(low * unit), figure(low, 6)}};
  const Wide step =
      round_step(std::max<Wide>(least_step, (high - low) * gap / std::abs(scale.to - scale.from)));
  // Small steps far from zero need more digits to differ.
  const int digits = std::max(6, static_cast<int>(std::log10(std::max(-low, high) / step)) + 2);
  std::vector<Tick> ticks;
  constexpr Wide slack = 1e-3L;  // of a step: far less than a pixel
  const long long last = std::llround(std::floor(high / step + slack));
  for (long long n = std::llround(std::ceil(low / step - slack)); n <= last; ++n) {
    ticks.push_back({scale(n * step * unit), figure(n * step, digits)});
  }
  return ticks;
}

std::vector<Tick> log_ticks(const Scale& logarithms, double gap) {
  const auto [low, high] = logarithms.values;
  const double pixels = std::abs(logarithms.to - logarithms.from);
  const double least = (high - low) * gap / pixels;  // decades between two ticks
  std::vector<Tick> ticks;
  if (high - low < 0.7) {  // too little for 1, 2 and 5 to mark
    const auto step =
        static_cast<double>(round_step(std::pow(10.0L, high) * (1 - std::pow(10.0L, -least))));
    for (long long n = std::llround(std::ceil(std::pow(10, low) / step));
         std::log10(n * step) <= high; ++n) {
      ticks.push_back({logarithms(std::log10(n * step)), figure(n * step, 6)});
    }
    return ticks;
  }
  const std::vector<int> factors = least <= 0.3    ? std::vector{1, 2, 5}
                                   : least <= 0.47 ? std::vector{1, 3}
                                                   : std::vector{1};
  const int decades = static_cast<int>(std::ceil(least));
  for (int decade = static_cast<int>(std::floor(low / decades)) * decades; decade <= high;
       decade += decades) {
    for (const int factor : factors) {
      const double logarithm = decade + std::log10(factor);
      if (logarithm < low || logarithm > high) continue;
      ticks.push_back({logarithms(logarithm), figure(factor * std::pow(10.0L, decade), 3)});
    }
  }
  return ticks;
}

std::vector<Tick> ticks_that_fit(const std::function<std::vector<Tick>(double gap)>& ticks,
                                 double gap, double space) {
  const auto collide = [&](const Tick& a, const Tick& b) {
    return std::abs(a.position - b.position) <
           (text_width(a.label) + text_width(b.label)) / 2 + space;
  };
  // No label is as wide as this. Ticks that collide all the same are finer than the numbers can
  // tell.
  constexpr double widest_gap = 400;
  std::vector<Tick> found = ticks(gap);
  while (gap < widest_gap && std::ranges::adjacent_find(found, collide) != found.end())
    found = ticks(gap *= 1.25);
  return found;
}

std::vector<Tick> FrequencyAxis::ticks(Extent frequencies, double top, double height) const {
  constexpr double gap = 18;
  const double shift = std::log10(unit);
  const double low = std::log10(frequencies.low);
  const double high = std::log10(frequencies.high);
  return log_ticks(periods ? Scale{{shift - high, shift - low}, top, top + height}
                           : Scale{{shift + low, shift + high}, top + height, top},
                   gap);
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
  const Unit& unit = *std::ranges::find_if(units, [&](const Unit& candidate) {
    // A short stretch far from 0 is given in seconds, as it was asked for.
    return (candidate.seconds > 1 ? span.high - span.low : span.high) >= candidate.from;
  });
  return {fmt::format("Time ({})", unit.name), span, unit.seconds};
}

}  // namespace wavebank::plot
