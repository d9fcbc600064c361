#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "bank/draft.hpp"
#include "bank/polish/constraints.hpp"

namespace wavebank {

// A filter of a draft must be orthogonal to `weights`.
struct TapCondition {
  std::size_t filter = 0;
  Filter weights;
};

// Finds exact banks near approximate ones, for decimation by 2. It takes Gauss-Newton steps of
// least norm on residuals in extended precision. All calls on one solver share a budget of some
// seconds.
class ExactSolver {
 public:
  // A step takes time cubic in their number.
  static constexpr std::size_t most_unknowns = 512;

  // The exact bank nearest to `start` in which only the `unknowns` have moved and the `conditions`
  // hold. Nothing if the steps lead to none, or the unknowns are too many.
  std::optional<Draft> solve(const Draft& start, const std::vector<TapGroup>& unknowns,
                             const std::vector<TapCondition>& conditions = {});

 private:
  double multiplications_left_ = 1e10;
};

// Whether the draft reconstructs as well as taps stored in doubles can be expected to.
bool is_exact(const Draft& draft);

}  // namespace wavebank
