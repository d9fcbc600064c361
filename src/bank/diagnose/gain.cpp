#include "bank/diagnose/gain.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fmt/core.h>

namespace wavebank {
namespace {

// As a person would write it, or else with all the digits that the repair needs.
std::string factor_text(double factor) {
  const double root = factor / std::numbers::sqrt2;
  if (std::abs(root) == 1) return root > 0 ? "sqrt(2)" : "-sqrt(2)";
  if (std::abs(std::abs(root) - 0.5) < 1e-15) return root > 0 ? "1/sqrt(2)" : "-1/sqrt(2)";
  return fmt::format("{:.15g}", factor);
}

}  // namespace

Finding gain_finding(const Draft& draft, double gain, std::optional<std::size_t> channel) {
  // If the synthesis filters are the analysis filters reversed, the file may hold only the latter.
  const std::optional<double> mirror = gain > 0 ? reversal_gain(draft, 1e-12) : std::nullopt;
  const std::string whole = factor_text(1 / gain);
  const std::string half = factor_text(std::sqrt(1 / std::abs(gain)));
  if (channel) {
    return {fmt::format("channel {} has a gain of {}", *channel, factor_text(gain)),
            mirror ? fmt::format("multiply both its filters by {}", half)
                   : fmt::format("multiply synthesis filter {} by {}", *channel, whole)};
  }
  Finding finding{fmt::format("the output has a constant gain of {}", factor_text(gain)),
                  fmt::format("multiply the synthesis filters by {}", whole)};
  if (mirror) {
    const Filter& lowpass = draft.analysis.front();
    finding.fault += fmt::format(" (the analysis lowpass sums to {:.4g})", tap_sum(lowpass));
    finding.repair += fmt::format(
        R"(, or all filters by {}, or give no synthesis filters and set "synthesis_gain" to {:.15g})",
        half, *mirror / gain);
  }
  return finding;
}

double conventional_gain(const Draft& draft, double gain, double error) {
  const double conventional = nearest_power_of_root_two(gain);
  const double rounding = decimal_unit(draft.analysis) / largest_tap(draft.analysis.front());
  const double uncertainty = std::clamp(4 * std::max(error, rounding), 1e-14, 0.05);
  return std::abs(gain / conventional - 1) <= uncertainty ? conventional : gain;
}

}  // namespace wavebank
