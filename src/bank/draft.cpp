#include "bank/draft.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include <fmt/core.h>

namespace wavebank {

Transfer transfer(const Draft& draft) {
  return transfer(draft.analysis, draft.synthesis, draft.decimation);
}

std::string filter_name(const Draft& draft, std::size_t i) {
  return fmt::format("{} filter {}", i < draft.channels() ? "analysis" : "synthesis",
                     i % draft.channels());
}

DelayFit fit_delay(const Draft& draft) {
  Transfer terms = transfer(draft);
  const std::size_t delay = peak_index(terms.distortion);
  const Extended gain = terms.distortion[delay];
  if (gain == 0) return {0, delay, std::numeric_limits<double>::infinity()};
  terms.distortion[delay] = 0;
  const Extended rest = absolute_sum(terms.distortion) + terms.alias();
  return {static_cast<double>(gain), delay, static_cast<double>(rest / std::abs(gain))};
}

std::vector<double> residuals(const Draft& draft, std::size_t delay) {
  const Transfer terms = transfer(draft);
  std::vector<double> values;
  for (std::size_t n = 0; n < terms.distortion.size(); ++n) {
    for (const Polynomial& phase : terms.phases) {
      values.push_back(static_cast<double>(phase[n] - (n == delay ? 1 : 0)));
    }
  }
  return values;
}

double storage_error(const Draft& draft) {
  const auto size = [](const Filter& taps) { return absolute_sum({taps.begin(), taps.end()}); };
  Extended sum = 0;
  for (std::size_t k = 0; k < draft.channels(); ++k) {
    sum += size(draft.analysis[k]) * size(draft.synthesis[k]);
  }
  return static_cast<double>(sum) * std::numeric_limits<double>::epsilon();
}

double transfer_cost(const Draft& draft) {
  const std::size_t h = longest(draft.analysis);
  const std::size_t g = longest(draft.synthesis);
  const std::size_t alias_dft = 2 * (draft.decimation - 1) * (draft.decimation - 1) * (h + g);
  return static_cast<double>(draft.channels() * h * g + alias_dft);
}

double tap_distance(const Draft& a, const Draft& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) largest = std::max(largest, tap_distance(a[i], b[i]));
  return largest;
}

std::optional<double> reversal_gain(const Draft& draft, double precision) {
  Filter mirrored;
  Filter synthesis;
  for (std::size_t k = 0; k < draft.channels(); ++k) {
    mirrored.insert(mirrored.end(), draft.analysis[k].rbegin(), draft.analysis[k].rend());
    synthesis.insert(synthesis.end(), draft.synthesis[k].begin(), draft.synthesis[k].end());
    if (mirrored.size() != synthesis.size()) return std::nullopt;
  }
  const double gain = dot(mirrored, synthesis) / dot(mirrored, mirrored);
  const bool fits = std::isnormal(gain) && tap_distance(scaled(mirrored, gain), synthesis) <=
                                               precision * largest_tap(synthesis);
  return fits ? std::optional(gain) : std::nullopt;
}

double decimal_unit(const std::vector<Filter>& filters) {
  double scale = 1;
  const auto is_whole = [&](const Filter& filter) {
    return std::ranges::all_of(filter,
                               [&](double tap) { return std::round(tap * scale) / scale == tap; });
  };
  for (int decimals = 0; decimals <= 14; ++decimals, scale *= 10) {
    if (std::ranges::all_of(filters, is_whole)) return decimals < 2 ? 0 : 1 / scale;
  }
  return 0;
}

double nearest_power_of_root_two(double factor) {
  if (!std::isnormal(factor)) return factor;
  const auto halves = static_cast<int>(std::lround(2 * std::log2(std::abs(factor))));
  const double odd_half = halves % 2 == 0 ? 1 : std::numbers::sqrt2;
  return std::copysign(std::ldexp(odd_half, halves >> 1), factor);
}

}  // namespace wavebank
