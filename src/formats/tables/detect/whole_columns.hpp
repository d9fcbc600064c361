#pragma once

#include "formats/tables/detect/layout.hpp"

namespace wavebank {

// Settles what the first rows cannot, by reading on in the few columns that need it:
// - A column of numbers such as 1.2K has them multiplied out if it mixes suffixes.
// - A leading column that starts like an axis, but not as a plain ramp, may turn round later.
// - With --missing interpolate, a column that has no value at all is left out.
void check_whole_columns(const Input& prepared, Layout& layout, const ReadOptions& options);

}  // namespace wavebank
