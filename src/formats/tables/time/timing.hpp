#pragma once

#include <functional>

#include "formats/tables/time/spacing.hpp"
#include "formats/tables/time/timestamp_column.hpp"

namespace wavebank {

// What was read of a time column.
struct Times {
  Spacing spacing;
  const TimestampColumn* timestamps;  // null for numbers
  std::function<std::uint64_t(std::uint64_t row)> line_of;
};

// Sets the time column and the rate of `info`, and warns of what is uneven or guessed. The rate is
// the roundest that the times allow; a rate in the header is preferred where the two agree, and is
// the only one that a counter has. Times too irregular to have a usual step give none. Numbers are
// seconds unless the header names a unit, or they are as large as milliseconds since 1970.
void settle_timing(const Layout& layout, const Roles& roles, const Times& times,
                   const ReadOptions& options, SignalInfo& info);

}  // namespace wavebank
