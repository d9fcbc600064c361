#pragma once

#include "formats/tables/detect/roles.hpp"

namespace wavebank {

// The roles of the columns where samples run along the rows. Text to the left of the numbers, or in
// every row to their right, is not samples; the first such column names the rows. A flattened table
// may also have an axis, and of a table of months only the months count.
Roles assign_roles_along_rows(const Layout& layout, const ReadOptions& options);

}  // namespace wavebank
