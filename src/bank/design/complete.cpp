#include "bank/design/complete.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <optional>
#include <utility>
#include <vector>

#include <wavebank/verify.hpp>

#include "bank/design/spectral_factor.hpp"
#include "bank/design/tight_frame.hpp"
#include "bank/polish/least_squares.hpp"
#include "bank/polish/polish.hpp"
#include "bank/response.hpp"
#include "base/errors.hpp"

namespace wavebank {
namespace {

// Taps that are given in full may still be this far from exact.
constexpr double full_precision_error = 1e-13;

// A lowpass filter at the scale of its bank.
struct ScaledLowpass {
  Filter taps;
  double scale = 1;
  double rounding = 0;  // one unit of its last decimal place at that scale; 0 if it has all digits

  // The error that rounding may leave in a sum of products of the taps.
  double slack() const { return full_precision_error + rounding * std::sqrt(taps.size()); }
};

// Taps such as 0.125 and 0.375 have few decimals, but are exact.
bool is_binary_fraction(double tap) {
  constexpr int most_bits = 20;
  return std::ldexp(tap, most_bits) == std::round(std::ldexp(tap, most_bits));
}

// A scale that is 1, or another power of sqrt(2), but for the rounding of the taps is taken as
// that.
ScaledLowpass scaled_lowpass(const Filter& taps, double scale) {
  const double low = magnitude_at(taps, 0);
  const double high = magnitude_at(taps, 0.5);
  if (!std::isnormal(scale) || !(low > high / 2)) {
    fail<CheckFailed>("a filter is no lowpass: its gain is {:.3g} at f = 0, and {:.3g} at f = 0.5",
                      low, high);
  }
  const double unit = std::ranges::all_of(taps, is_binary_fraction) ? 0 : decimal_unit({taps});
  const double conventional = nearest_power_of_root_two(scale);
  const double uncertainty = unit * std::abs(scale) * std::sqrt(taps.size());
  if (std::abs(scale / conventional - 1) <= full_precision_error + uncertainty)
    scale = conventional;
  return {scaled(taps, scale), scale, unit * std::abs(scale)};
}

Filter convolution(const Filter& a, const Filter& b) {
  const Polynomial half = transfer({a}, {b}).distortion;
  return scaled({half.begin(), half.end()}, 2);
}

// The bank itself if it is exact, and else the exact one that rounding of the lowpass hides.
std::optional<Completion> made_exact(const Bank& bank, double scale, double reach) {
  constexpr double exact_enough = 1e-14;
  const double error = verify(bank).error_bound;
  if (error <= exact_enough) return Completion{bank, scale};
  const double limit = std::min(reach + default_tolerance, default_max_change);
  if (error <= limit * bank.taps() * bank.channels()) {
    std::optional<Polished> polished;
    try {
      polished = polish(bank, limit);
    } catch (const Error&) {  // too long to polish, but it may be good enough as it is
      polished.reset();
    }
    if (polished && polished->change <= limit) {
      return Completion{std::move(polished->bank), scale, polished->change};
    }
  }
  return error <= default_tolerance ? std::optional(Completion{bank, scale}) : std::nullopt;
}

// r(t) = 1 - (|H0(w)|^2 + |H0(w + pi)|^2) / 2 at t = 2 w: what the lowpass leaves for the
// complement. These are its coefficients, from lag 1 - n to lag n - 1 for a lowpass of 2 n or 2 n -
// 1 taps.
Filter remaining_power(const Filter& lowpass) {
  const Polynomial half =
      transfer({lowpass}, {reversed(lowpass)}).distortion;  // the autocorrelation / 2
  const std::size_t middle = lowpass.size() - 1;
  Filter power;
  for (std::size_t m = middle % 2; m < half.size(); m += 2) {
    power.push_back(static_cast<double>((m == middle ? 1 : 0) - 2 * half[m]));
  }
  return power;
}

// The value of a symmetric filter of odd length, without its delay, by Clenshaw's recurrence.
Extended zero_phase_value(const Filter& taps, Extended cosine) {
  const std::size_t middle = taps.size() / 2;
  Extended next = 0;
  Extended after = 0;
  for (std::size_t m = taps.size() - 1; m > middle; --m) {
    after = std::exchange(next, 2 * taps[m] + 2 * cosine * next - after);
  }
  return taps[middle] + cosine * next - after;
}

// The symmetric q for which q (2 - z - 1/z)^order is nearest to `power`, if that is within `slack`.
std::optional<Filter> quotient_by_zeros(const Filter& power, std::size_t order, double slack) {
  Filter divisor{1};
  for (std::size_t k = 0; k < order; ++k) divisor = convolution(divisor, {-1, 2, -1});
  const std::size_t size = power.size() - 2 * order;
  std::vector<Filter> columns(size);
  for (std::size_t m = 0; m < size; ++m) columns[m] = delayed(divisor, m, power.size());
  const Filter quotient = damped_least_squares(columns, power, 0);
  const bool fits = tap_distance(convolution(quotient, divisor), power) <= slack;
  return fits ? std::optional(quotient) : std::nullopt;
}

// The wavelets have as many vanishing moments as the complement has zeros at z = 1. Rounding hides
// how many that is, so this takes the most that fit and lead to a frame.
std::optional<Completion> frame_of(const ScaledLowpass& lowpass, const Filter& power) {
  const std::size_t taps = power.size() / 2 + 1;
  std::vector<Filter> quotients{power};
  while (quotients.size() < taps) {
    std::optional<Filter> quotient = quotient_by_zeros(power, quotients.size(), lowpass.slack());
    if (!quotient) break;
    quotients.push_back(std::move(*quotient));
  }
  for (std::size_t order = quotients.size(); order-- > 0;) {
    const auto positive = [&](Extended cosine) {
      return zero_phase_value(quotients[order], cosine);
    };
    const std::optional<Polynomial> complement =
        spectral_factor({positive, Polynomial(order)}, taps);
    if (!complement) continue;
    const Bank bank = tight_frame({lowpass.taps.begin(), lowpass.taps.end()}, *complement);
    if (auto exact = made_exact(bank, lowpass.scale, 2 * lowpass.slack())) return exact;
  }
  return std::nullopt;
}

// The least value of r, and the frequency of the lowpass at which it has that.
std::pair<double, double> least_remaining(const Filter& power) {
  const std::size_t points = 64 * power.size();
  std::pair<double, double> least{1, 0};
  for (std::size_t i = 0; i <= points; ++i) {
    const double frequency = 0.25 * i / points;
    const Extended value = zero_phase_value(power, std::cos(4 * std::numbers::pi * frequency));
    least = std::min(least, {static_cast<double>(value), frequency});
  }
  return least;
}

// A bank of two lowpass filters whose product is 1 at `delay`, padded to move that to L - 1. The
// analysis lowpass is as central as possible, and gets an odd zero in front.
Bank biorthogonal_bank(const Filter& h, const Filter& g, std::ptrdiff_t delay) {
  for (std::ptrdiff_t length = 2;; length += 2) {
    const std::ptrdiff_t zeros = length - 1 - delay;  // in front of the two together
    const std::ptrdiff_t fewest = std::max<std::ptrdiff_t>(0, zeros - (length - std::ssize(g)));
    const std::ptrdiff_t most = std::min(zeros, length - std::ssize(h));
    if (fewest > most) continue;
    const std::ptrdiff_t before = std::clamp((length - std::ssize(h) + 1) / 2, fewest, most);
    const Filter h0 = delayed(h, before, length);
    const Filter g0 = delayed(g, zeros - before, length);
    return {{h0, scaled(alternated(g0), -1)}, {g0, alternated(h0)}};
  }
}

}  // namespace

Completion complete_orthogonal(const Filter& scaling) {
  const ScaledLowpass lowpass = scaled_lowpass(scaling, 1 / std::sqrt(dot(scaling, scaling)));
  const Bank bank = Bank::from_scaling(lowpass.taps);
  if (auto exact = made_exact(bank, lowpass.scale, 2 * lowpass.rounding)) return *exact;
  const Filter power = remaining_power(lowpass.taps);
  Polynomial lags(power.begin() + power.size() / 2, power.end());
  lags[0] = 0;
  const std::size_t worst = peak_index(lags);
  fail<CheckFailed>(
      "the lowpass is not orthogonal to its even shifts: at an energy of 1, its autocorrelation at "
      "lag {} is off by {:.2g}; give a synthesis lowpass as a second column, or try --channels 3",
      2 * worst, static_cast<double>(std::abs(lags[worst])));
}

Completion complete_biorthogonal(const Filter& analysis, const Filter& synthesis) {
  const ScaledLowpass h =
      scaled_lowpass(trimmed(analysis), std::numbers::sqrt2 / tap_sum(analysis));
  if (support(synthesis).size() == 0) fail<CheckFailed>("the second lowpass is all zeros");

  // The product must be a halfband filter: of the taps of one parity, only one is not zero.
  const Filter product = convolution(h.taps, trimmed(synthesis));
  std::size_t delay = 0;
  Extended least = std::numeric_limits<Extended>::infinity();
  for (const std::size_t parity : {0, 1}) {
    Polynomial phase(product.size());
    for (std::size_t m = parity; m < product.size(); m += 2) phase[m] = product[m];
    const std::size_t peak = peak_index(phase);
    const Extended others = absolute_sum(phase) / std::abs(phase[peak]) - 1;
    if (others < least) {
      least = others;
      delay = peak;
    }
  }
  const ScaledLowpass g = scaled_lowpass(trimmed(synthesis), 1 / product[delay]);
  const Bank bank = biorthogonal_bank(h.taps, g.taps, delay);
  if (auto exact = made_exact(bank, h.scale, 2 * std::max(h.rounding, g.rounding))) return *exact;
  fail<CheckFailed>(
      "the two lowpass filters are not biorthogonal: in their convolution, every second tap from "
      "tap {0} should be 0, but their sizes add up to {1:.2g} of tap {0}; check the taps, and that "
      "neither filter is reversed",
      delay, static_cast<double>(least));
}

Completion complete_tight_frame(const Filter& lowpass) {
  const Filter taps = trimmed(lowpass);
  const ScaledLowpass usual = scaled_lowpass(taps, std::numbers::sqrt2 / tap_sum(taps));
  const auto fits = [](const ScaledLowpass& candidate) {
    return least_remaining(remaining_power(candidate.taps)).first >= -4 * candidate.slack();
  };
  const ScaledLowpass as_given = scaled_lowpass(taps, 1);
  const ScaledLowpass& chosen = fits(usual) || !fits(as_given) ? usual : as_given;
  const Filter power = remaining_power(chosen.taps);
  if (largest_tap(power) <= chosen.slack()) {
    fail<CheckFailed>(
        "the lowpass is orthogonal to its even shifts, which leaves nothing for a third channel; "
        "leave out --channels 3");
  }
  const auto [least, frequency] = least_remaining(power);
  if (!fits(chosen)) {
    fail<CheckFailed>(
        "no tight frame has this lowpass: at a sum of sqrt(2), |H(f)|^2 + |H(0.5 - f)|^2 must not "
        "pass 2, but it does by {:.2g} at f = {:.4g} cycles per sample",
        -2 * least, frequency);
  }
  if (std::optional<Completion> frame = frame_of(chosen, power)) return *frame;
  fail<CheckFailed>(
      "no frame was found: |H(f)|^2 + |H(0.5 - f)|^2 must stay below 2 except at f = 0, but it "
      "comes "
      "within {:.2g} of that at f = {:.4g} cycles per sample; give more digits, or scale the "
      "lowpass down a little",
      2 * std::abs(least), frequency);
}

}  // namespace wavebank
