#include "bank/properties.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "bank/moments.hpp"
#include "bank/proof.hpp"
#include "bank/response.hpp"

namespace wavebank {
namespace {

// Published tables have about eight digits.
constexpr double table_precision = 1e-8;

// How `b` compares with `a`: the same, negated, or neither.
Symmetry match_up_to_sign(const Filter& a, const Filter& b, double precision) {
  if (a.size() != b.size()) return Symmetry::none;
  const double limit = precision * largest_tap(a);
  if (tap_distance(a, b) <= limit) return Symmetry::symmetric;
  return tap_distance(a, scaled(b, -1)) <= limit ? Symmetry::antisymmetric : Symmetry::none;
}

std::optional<double> power_sum(const Filter& lowpass, double precision) {
  const double energy = dot(lowpass, lowpass);
  for (std::ptrdiff_t lag = 2; lag < std::ssize(lowpass); lag += 2) {
    const double correlation = dot(lowpass, delayed(lowpass, lag, lowpass.size()));
    if (std::abs(correlation) > precision * energy) return std::nullopt;
  }
  return std::isnormal(energy) ? std::optional(2 * energy) : std::nullopt;
}

bool is_spectral_reverse(const Filter& lowpass, const Filter& highpass, double precision) {
  const std::ptrdiff_t power = support(lowpass).begin + support(highpass).end - 1;
  return power % 2 == 1 && match_up_to_sign(reversed(alternated(trimmed(lowpass))),
                                            trimmed(highpass), precision) != Symmetry::none;
}

BankKind kind_of(const Draft& draft, double precision) {
  const bool tight = reversal_gain(draft, precision).has_value();
  if (draft.channels() == draft.decimation)
    return tight ? BankKind::orthogonal : BankKind::biorthogonal;
  return tight ? BankKind::tight_frame : BankKind::frame;
}

}  // namespace

std::vector<std::string_view> symmetry_names(const Properties& found) {
  constexpr Names<Symmetry, 3> symmetries{{"none", "symmetric", "antisymmetric"}};
  std::vector<std::string_view> names(found.symmetry.size());
  std::ranges::transform(found.symmetry, names.begin(),
                         [&](Symmetry one) { return symmetries[one]; });
  return names;
}

Properties properties(const Draft& draft, double tolerance) {
  const DelayFit fit = fit_delay(draft);
  const double precision = std::clamp(tolerance, table_precision, 1e-2);
  // A small error tells how uncertain the taps are. A large one has some other cause.
  const double noise = std::numeric_limits<double>::epsilon() +
                       (fit.error <= 100 * precision ? fit.error / longest(draft.analysis) : 0);
  const std::vector<Filter>& filters = draft.analysis;

  Properties found{.gain = fit.gain, .delay = fit.delay, .frame_bounds = frame_bounds(draft)};
  if (prove(draft, tolerance).pass) found.kind = kind_of(draft, precision);
  for (std::size_t k = 0; k < draft.channels(); ++k) {
    const Filter taps = trimmed(filters[k]);
    found.symmetry.push_back(match_up_to_sign(taps, reversed(taps), precision));
    if (k > 0)
      found.vanishing_moments.push_back(vanishing_moments(filters[k], noise, 3 * precision));
  }
  if (draft.channels() == 2) {
    found.orthogonality = {power_sum(filters[0], precision),
                           is_spectral_reverse(filters[0], filters[1], precision)};
  }
  found.lowpass_first = magnitude_at(filters[0], 0) >= magnitude_at(filters[0], 0.5);
  return found;
}

}  // namespace wavebank
