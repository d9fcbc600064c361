#pragma once

#include "formats/tables/table.hpp"
#include "formats/tables/time/spacing.hpp"

namespace wavebank {

// Lists the cells of the table's axis in `column`, unless its even steps give the same times.
// `times` reads the `length` times that were parsed, less `origin`.
void list_axis_if_uneven(const Table& table, std::uint64_t length, const ReadTimes& times,
                         double origin, TimeColumn& column);

}  // namespace wavebank
