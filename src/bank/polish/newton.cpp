#include "bank/polish/newton.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "bank/polish/least_squares.hpp"

namespace wavebank {
namespace {

constexpr int most_newton_steps = 40;

// Many of the equations repeat others. Less damping than this would let the rounding errors of
// those repeats steer the step.
constexpr double least_damping = 1e-11;

// What must become zero: the residuals of reconstruction, then one value per condition.
class BankEquations {
 public:
  BankEquations(std::size_t delay, const std::vector<TapCondition>& conditions)
      : delay_(delay), conditions_(conditions) {}

  std::vector<double> values(const Draft& draft) const {
    std::vector<double> all = residuals(draft, delay_);
    for (const auto& [filter, weights] : conditions_) all.push_back(dot(draft[filter], weights));
    return all;
  }

  bool conditions_hold(const Draft& draft) const {
    return std::ranges::all_of(conditions_, [&](const TapCondition& condition) {
      const Filter& taps = draft[condition.filter];
      return std::abs(dot(taps, condition.weights)) <= 1e-15 * largest_tap(taps);
    });
  }

  // The derivatives of the `count` values by the number that the group stands for.
  std::vector<double> derivatives(const Draft& draft, const TapGroup& group,
                                  std::size_t count) const {
    std::vector<double> column(count);
    const std::size_t first_condition = count - conditions_.size();
    for (const ScaledTap& tap : group) {
      const bool is_analysis = tap.filter < draft.channels();
      const Filter& partner = draft[(tap.filter + draft.channels()) % draft.size()];
      for (std::size_t m = 0; m < partner.size(); ++m) {
        const std::size_t parity = (is_analysis ? tap.index : m) % 2;
        column[2 * (tap.index + m) + parity] += tap.factor * partner[m];
      }
      for (std::size_t i = 0; i < conditions_.size(); ++i) {
        if (conditions_[i].filter != tap.filter) continue;
        column[first_condition + i] += tap.factor * conditions_[i].weights[tap.index];
      }
    }
    return column;
  }

 private:
  std::size_t delay_;
  const std::vector<TapCondition>& conditions_;
};

// How far the taps of a group move, all together, for a unit change of its number.
double leverage(const TapGroup& group) {
  double sum = 0;
  for (const ScaledTap& tap : group) sum += tap.factor * tap.factor;
  return std::sqrt(sum);
}

// Damping by the size of the residuals keeps the first steps short where a long filter's tiny end
// taps make the equations nearly singular, and still converges quadratically.
void take_newton_step(const BankEquations& equations, const std::vector<double>& values,
                      const std::vector<TapGroup>& unknowns, Draft& draft) {
  std::vector<std::vector<double>> columns;
  double slope = 0;
  for (const TapGroup& group : unknowns) {
    columns.push_back(
        scaled(equations.derivatives(draft, group, values.size()), 1 / leverage(group)));
    slope = std::max(slope, largest_tap(columns.back()));
  }
  const double damping = slope * std::max(std::sqrt(dot(values, values)), least_damping);
  const std::vector<double> step = damped_least_squares(columns, values, damping);
  for (std::size_t j = 0; j < unknowns.size(); ++j) {
    const TapGroup& group = unknowns[j];
    assign(group, value_of(group, draft) - step[j] / leverage(group), draft);
  }
}

}  // namespace

bool is_exact(const Draft& draft) {
  const DelayFit fit = fit_delay(draft);
  return std::abs(fit.gain - 1) + fit.error <= std::min(storage_error(draft), 1e-12);
}

std::optional<Draft> ExactSolver::solve(const Draft& start, const std::vector<TapGroup>& unknowns,
                                        const std::vector<TapCondition>& conditions) {
  if (unknowns.size() > most_unknowns) return std::nullopt;
  const BankEquations equations(fit_delay(start).delay, conditions);
  Draft draft = start;
  for (const TapGroup& group : unknowns) assign(group, value_of(group, start), draft);

  std::optional<Draft> exact;
  double least = std::numeric_limits<double>::infinity();
  for (int steps = 0; steps < most_newton_steps && multiplications_left_ > 0; ++steps) {
    const std::vector<double> values = equations.values(draft);
    const double size = std::sqrt(dot(values, values));
    // At the level of rounding, go on only while the last bits still improve.
    const bool settled = size >= least && least <= 2 * std::numeric_limits<double>::epsilon();
    if (settled || !std::isfinite(size)) break;
    if (size < least && is_exact(draft) && equations.conditions_hold(draft)) {
      exact = draft;
      least = size;
    }
    take_newton_step(equations, values, unknowns, draft);
    multiplications_left_ -=
        static_cast<double>(values.size() * unknowns.size() * unknowns.size()) +
        10 * transfer_cost(draft);
  }
  return exact;
}

}  // namespace wavebank
