#pragma once

#include <cstdint>
#include <functional>
#include <span>

namespace wavebank {

// How the times of a column are spaced. They are even if the steps differ by under 5%, or by no
// more than the rounding of the times explains. Even times give the step by their whole span, since
// rounding makes the median wrong; times with gaps, by the steps near the median, since the gaps
// make the span wrong.
struct Spacing {
  enum class Kind { even, gaps, irregular };

  Kind kind = Kind::irregular;
  double start = 0;
  bool descending = false;      // the times fall from row to row
  double step = 1;              // in that direction; for irregular times, the mean
  double step_error = 0;        // how far off the step may be
  int decimals = 0;             // that the times are rounded to
  std::uint64_t first_odd = 0;  // the row, from 0, that ends the first step out of line
  bool turns = false;           // some step goes against the direction
  bool wraps = false;           // it counts by one, and starts over at the same number each time
  double onward = 0;            // the share of steps that go in the direction
  bool smooth = false;          // all steps go in the direction, and each is much like the last
  double step_ratio = 1;        // of the longest step to the shortest, if they are smooth
};

// Fills `times` from row `first` on. NaN stands for a time that is missing.
using ReadTimes = std::function<void(std::uint64_t first, std::span<double> times)>;

Spacing measure_spacing(std::uint64_t count, const ReadTimes& read);
Spacing measure_spacing(std::span<const double> times);

}  // namespace wavebank
