#pragma once

#include <functional>
#include <string>
#include <vector>

#include "formats/signal.hpp"
#include "formats/tables/time/spacing.hpp"

namespace wavebank {

// An axis as a file holds it.
struct AxisSource {
  using Visit = std::function<void(std::string_view cells)>;

  std::string file;
  std::uint64_t length;
  ReadTimes times;
  double origin = 0;               // that the times count from
  std::vector<std::string> names;  // only for an axis of several cells
  // Gives each row's cells in turn, with tabs between them. Without it, the times are printed.
  std::function<void(const Visit&)> for_each_row;
};

// Lists the axis in `column`, unless the column's even steps give the same times.
void list_if_uneven(const AxisSource& source, TimeColumn& column);

}  // namespace wavebank
