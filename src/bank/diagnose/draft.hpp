#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <wavebank/bank.hpp>

#include "bank/polynomial.hpp"

namespace wavebank {

// The filters of a bank while they are being altered: causal, and of any lengths.
struct Draft {
  explicit Draft(const Bank& bank) : analysis(bank.analysis()), synthesis(bank.synthesis()) {}

  std::size_t channels() const { return analysis.size(); }

  // Both sides as one list, analysis first.
  std::size_t size() const { return 2 * channels(); }
  Filter& operator[](std::size_t i) {
    return i < channels() ? analysis[i] : synthesis[i - channels()];
  }
  const Filter& operator[](std::size_t i) const {
    return i < channels() ? analysis[i] : synthesis[i - channels()];
  }

  std::vector<Filter> analysis;
  std::vector<Filter> synthesis;
};

// Such as "synthesis filter 1".
std::string filter_name(const Draft& draft, std::size_t i);

// The scaled and delayed copy of its input that a draft's output comes nearest to.
struct Likeness {
  double gain = 0;
  std::size_t delay = 0;
  double error = 0;  // the error bound, were that gain and that delay the right ones
};
Likeness likeness(const Draft& draft);

// All zero when the draft reconstructs at `delay`. Entry 2n + p is the coefficient of z^-n that the
// analysis taps of parity p give, less what it should be: that of T(z) + A(z), or of T(z) - A(z).
std::vector<double> residuals(const Draft& draft, std::size_t delay);

// The largest error bound that storing exact taps as doubles can cause.
double storage_error(const Draft& draft);

// The multiplications that `likeness` or `residuals` takes, for keeping searches within a budget.
double transfer_cost(const Draft& draft);

// The largest difference of two taps, in drafts of one shape.
double tap_distance(const Draft& a, const Draft& b);

// The one factor by which each synthesis filter is its analysis filter reversed, if there is one
// that fits to `precision`, relative to the largest tap.
std::optional<double> reversal_gain(const Draft& draft, double precision);

// The last decimal place that the analysis taps use, as in 1e-4. It is 0 if they use all that a
// double has, or so few that they are plainly meant as exact, like 0.5.
double decimal_unit(const Draft& draft);

// Conventions of scaling differ by such factors. The sign is kept.
double nearest_power_of_root_two(double factor);

}  // namespace wavebank
