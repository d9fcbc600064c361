#pragma once

#include "formats/tables/table.hpp"
#include "formats/tables/time/uneven_times.hpp"

namespace wavebank {

// Gives `source` the names and the cells of the table's axis, as typed. The table must outlive it.
AxisSource with_typed_cells(AxisSource source, const Table& table);

}  // namespace wavebank
