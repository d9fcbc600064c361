#pragma once

#include <cstddef>
#include <vector>

#include "bank/draft.hpp"

namespace wavebank {

struct ScaledTap {
  std::size_t filter = 0;  // in the one list of a Draft
  std::size_t index = 0;
  double factor = 1;
};

// Taps that are constrained to be multiples of one number, each by its factor. The first has the
// factor 1.
using TapGroup = std::vector<ScaledTap>;

// The number that fits the taps of the group best.
double value_of(const TapGroup& group, const Draft& draft);

void assign(const TapGroup& group, double value, Draft& draft);

// Groups all taps but the zeros by the structure of the bank: wherever one filter is another or
// itself but for reversal, alternation of signs and a conventional scale, to within `slack` per
// tap. That covers symmetry, tightness, and a highpass derived from a lowpass.
std::vector<TapGroup> constrained_taps(const Draft& draft, double slack = 0);

// The same, and also taps of equal magnitude within a filter, as in `farras`.
std::vector<TapGroup> constrained_magnitudes(const Draft& draft, double slack);

}  // namespace wavebank
