#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <wavebank/bank.hpp>

#include "bank/polynomial.hpp"

namespace wavebank {

// The filters of a bank while they are examined or altered. Unlike those of a Bank, they may have
// any lengths and any decimation, and they are never padded.
struct Draft {
  Draft(const Bank& bank, std::size_t factor = 2)
      : Draft(bank.analysis(), bank.synthesis(), factor) {}
  Draft(std::vector<Filter> h, std::vector<Filter> g, std::size_t factor = 2)
      : analysis(std::move(h)), synthesis(std::move(g)), decimation(factor) {}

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
  std::size_t decimation;
};

Transfer transfer(const Draft& draft);

// Such as "synthesis filter 1".
std::string filter_name(const Draft& draft, std::size_t i);

// The scaled and delayed copy of its input that a draft's output comes nearest to.
struct DelayFit {
  double gain = 0;
  std::size_t delay = 0;
  double error = 0;  // the error bound if that gain and that delay are accepted
};
DelayFit fit_delay(const Draft& draft);

// The errors of the transfer's M phases against a pure delay: entry M n + r is that of coefficient
// n of phase r. All are zero when the draft reconstructs at `delay`.
std::vector<double> residuals(const Draft& draft, std::size_t delay);

// The largest error bound that storing exact taps as doubles can cause.
double storage_error(const Draft& draft);

// The multiplications that `fit_delay` or `residuals` takes, for keeping searches within a budget.
double transfer_cost(const Draft& draft);

// The largest difference of two taps, in drafts of one shape.
double tap_distance(const Draft& a, const Draft& b);

// The one factor by which each synthesis filter is its analysis filter reversed, if there is one
// that fits to `precision`, relative to the largest tap.
std::optional<double> reversal_gain(const Draft& draft, double precision);

// The last decimal place that the taps use, as in 1e-4. It is 0 if they use all that a
// double has, or so few that they are plainly meant as exact, like 0.5.
double decimal_unit(const std::vector<Filter>& filters);

// The power of sqrt(2) nearest to `factor`, with its sign. Conventions of scaling differ by those.
double nearest_power_of_root_two(double factor);

}  // namespace wavebank
