#pragma once

#include <vector>

#include "plot/axis.hpp"

namespace wavebank::plot {

// The labels of a shorter span than this may not name the year.
inline constexpr double days_without_year = 12;

// Ticks at round times of day, days, months or years, at least `gap` pixels and `least_step`
// seconds apart. The scale is in seconds since 1970, or without a `calendar` since midnight.
std::vector<Tick> date_ticks(const Scale& scale, double gap, bool calendar, double least_step);

}  // namespace wavebank::plot
