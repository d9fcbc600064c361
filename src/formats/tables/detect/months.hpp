#pragma once

#include <cstddef>
#include <optional>

#include "formats/tables/detect/roles.hpp"

namespace wavebank {

inline constexpr std::size_t months_per_year = 12;

// Whether the axis of the table is a column of years.
bool has_axis_of_years(const Layout& layout, const Roles& roles);

// The first of twelve adjacent columns that hold the months of a year. They are named as months,
// or follow a column of years with no names but numbers; an annual mean may come after them.
std::optional<std::size_t> find_month_columns(const Layout& layout, const Roles& roles);

// Whether those columns start with January, as those of a water year do not.
bool starts_in_january(const Layout& layout, std::size_t first);

}  // namespace wavebank
