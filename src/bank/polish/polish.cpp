#include "bank/polish/polish.hpp"

#include <algorithm>
#include <utility>

#include "bank/moments.hpp"
#include "bank/polish/newton.hpp"
#include "base/errors.hpp"

namespace wavebank {
namespace {

// Rounding errors are small but have no set size: a moment or a move of up to this many times the
// estimate of a tap's error is put down to them.
constexpr double noise_margin = 3;

// The moments that each filter of a draft nearly has. Those of a lowpass are its zeros at z = -1.
class NearMoments {
 public:
  NearMoments(const Draft& draft, double limit) {
    for (std::size_t i = 0; i < draft.size(); ++i) {
      const bool lowpass = i % draft.channels() == 0;
      const std::size_t count =
          small_moments(lowpass ? alternated(draft[i]) : draft[i], limit).size() - 1;
      by_order_.resize(std::max(by_order_.size(), count));
      MomentBasis basis(draft[i]);
      for (std::size_t order = 0; order < count; ++order) {
        by_order_[order].push_back({i, lowpass ? alternated(basis.next()) : basis.next()});
      }
    }
  }

  std::size_t orders() const { return by_order_.size(); }

  std::vector<TapCondition> lowest(std::size_t orders) const {
    std::vector<TapCondition> conditions;
    for (std::size_t order = 0; order < orders; ++order) {
      conditions.insert(conditions.end(), by_order_[order].begin(), by_order_[order].end());
    }
    return conditions;
  }

 private:
  std::vector<std::vector<TapCondition>> by_order_;
};

// The exact bank that keeps as many of the approximate symmetries and moments as the errors of the
// taps allow. `nearest` is the distance to the nearest exact bank. It underestimates those errors,
// since it shows only the part of them that harms reconstruction.
std::optional<Draft> most_structured(const Draft& start, double nearest, double max_change,
                                     ExactSolver& solver) {
  const double unit = decimal_unit(start.analysis);
  const double noise = std::max(unit / 2, noise_margin * nearest);
  const NearMoments moments(start, noise_margin * noise);
  const auto attempt = [&](const std::vector<TapGroup>& unknowns, std::size_t orders,
                           double reach) {
    std::optional<Draft> exact = solver.solve(start, unknowns, moments.lowest(orders));
    if (exact && tap_distance(*exact, start) > std::min(reach, max_change)) exact.reset();
    return exact;
  };

  const std::vector<TapGroup> magnitudes = constrained_magnitudes(start, 2 * noise);
  const std::vector<TapGroup> unknowns = constrained_taps(start, 2 * noise);
  if (magnitudes.size() < unknowns.size()) {
    if (auto exact = attempt(magnitudes, moments.orders(), noise_margin * noise)) return exact;
  }
  if (auto exact = attempt(unknowns, moments.orders(), noise_margin * noise)) return exact;

  // Some of the moments were small by chance, so take only those that cost little.
  std::optional<Draft> best;
  for (std::size_t low = 0, too_many = moments.orders(); low < too_many;) {
    const std::size_t orders = (low + too_many) / 2;
    if (auto exact = attempt(unknowns, orders, 2 * nearest + unit)) {
      best = std::move(exact);
      low = orders + 1;
    } else {
      too_many = orders;
    }
  }
  return best;
}

}  // namespace

std::optional<Polished> polish(const Bank& bank, double max_change) {
  const Draft start(bank);
  const bool has_right_delay = fit_delay(start).delay == bank.taps() - 1;
  if (has_right_delay && is_exact(start)) return Polished{bank, 0};
  const std::vector<TapGroup> unknowns = constrained_taps(start);
  if (unknowns.size() > ExactSolver::most_unknowns) {
    fail("the bank has {} independent taps; the limit for polishing is {}", unknowns.size(),
         ExactSolver::most_unknowns);
  }

  if (!has_right_delay) return std::nullopt;

  ExactSolver solver;
  std::optional<Draft> exact = solver.solve(start, unknowns);
  if (!exact) return std::nullopt;
  const double nearest = tap_distance(*exact, start);
  if (nearest <= max_change) {
    if (auto better = most_structured(start, nearest, max_change, solver))
      exact = std::move(better);
  }
  return Polished{Bank(exact->analysis, exact->synthesis), tap_distance(*exact, start)};
}

}  // namespace wavebank
