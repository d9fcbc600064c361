#include "bank/properties.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <numbers>

#include <wavebank/verify.hpp>

#include "bank/diagnose/draft.hpp"
#include "bank/moments.hpp"

namespace wavebank {
namespace {

constexpr double table_precision = 1e-8;

// The responses of the even and the odd taps, each taken as a filter of its own.
std::array<std::complex<double>, 2> polyphase_at(const Filter& filter, double frequency) {
  const std::complex<double> step = std::polar(1.0, -2 * std::numbers::pi * frequency);
  std::array<std::complex<double>, 2> phases{};
  for (std::size_t m = filter.size(); m-- > 0;) phases[m % 2] = phases[m % 2] * step + filter[m];
  return phases;
}

// Of E^H E, the smaller first.
std::array<double, 2> frame_eigenvalues(const Bank& bank, double frequency) {
  double even = 0;
  double odd = 0;
  std::complex<double> cross;
  for (const Filter& filter : bank.analysis()) {
    const auto phases = polyphase_at(filter, frequency);
    even += std::norm(phases[0]);
    odd += std::norm(phases[1]);
    cross += std::conj(phases[0]) * phases[1];
  }
  const double mean = (even + odd) / 2;
  const double spread = std::hypot((even - odd) / 2, std::abs(cross));
  return {std::max(mean - spread, 0.0), mean + spread};
}

// The maximum of a smooth, even function of frequency: the best of a grid, then ever finer steps.
template <class Function>
double maximum_over_frequency(const Function& function, std::size_t points) {
  double step = 0.5 / points;
  double place = 0;
  double best = function(0);
  const auto visit = [&](double frequency) {
    if (const double value = function(frequency); value > best) {
      best = value;
      place = frequency;
    }
  };
  for (std::size_t i = 1; i <= points; ++i) visit(i * step);
  for (int halvings = 0; halvings < 30; ++halvings) {
    step /= 2;
    for (const double frequency : {place - step, place + step}) visit(frequency);
  }
  return best;
}

std::array<double, 2> frame_bounds(const Bank& bank) {
  const std::size_t points = 128 + 4 * bank.taps();
  return {-maximum_over_frequency([&](double f) { return -frame_eigenvalues(bank, f)[0]; }, points),
          maximum_over_frequency([&](double f) { return frame_eigenvalues(bank, f)[1]; }, points)};
}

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
  if (draft.channels() == 2) return tight ? BankKind::orthogonal : BankKind::biorthogonal;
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

double magnitude_at(const Filter& filter, double frequency) {
  const auto phases = polyphase_at(filter, 2 * frequency);
  return std::abs(phases[0] + phases[1] * std::polar(1.0, -2 * std::numbers::pi * frequency));
}

Properties properties(const Bank& bank, double tolerance) {
  const Draft draft(bank);
  const Likeness like = likeness(draft);
  const double precision = std::clamp(tolerance, table_precision, 1e-2);
  // A small error tells how uncertain the taps are. A large one has some other cause.
  const double noise = std::numeric_limits<double>::epsilon() +
                       (like.error <= 100 * precision ? like.error / bank.taps() : 0);
  const std::vector<Filter>& filters = bank.analysis();

  Properties found{.gain = like.gain, .delay = like.delay, .frame_bounds = frame_bounds(bank)};
  if (verify(bank, tolerance).pass) found.kind = kind_of(draft, precision);
  for (std::size_t k = 0; k < bank.channels(); ++k) {
    const Filter taps = trimmed(filters[k]);
    found.symmetry.push_back(match_up_to_sign(taps, reversed(taps), precision));
    if (k > 0)
      found.vanishing_moments.push_back(vanishing_moments(filters[k], noise, 3 * precision));
  }
  if (bank.channels() == 2) {
    found.orthogonality = {power_sum(filters[0], precision),
                           is_spectral_reverse(filters[0], filters[1], precision)};
  }
  found.lowpass_first = magnitude_at(filters[0], 0) >= magnitude_at(filters[0], 0.5);
  return found;
}

}  // namespace wavebank
