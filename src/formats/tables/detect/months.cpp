#include "formats/tables/detect/months.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "base/words.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/date_columns.hpp"
#include "formats/tables/detect/vocabulary.hpp"

namespace wavebank {
namespace {

// The month, from 0, that the twelve columns start with. Their initials tell it in most European
// languages, whether they are written J, Jan or January.
std::optional<std::size_t> first_named_month(std::span<const Column> columns) {
  constexpr auto spellings =
      std::to_array<std::string_view>({"jfmamjjasond", "efmamjjasond", "gfmamglasond"});
  std::string initials;
  for (const Column& column : columns.first(months_per_year)) initials += column.name.substr(0, 1);
  if (initials.size() < months_per_year) return std::nullopt;
  for (const std::string_view year : spellings) {
    const std::size_t month = std::string(year).append(year).find(lower_case(initials));
    if (month != std::string::npos) return month;
  }
  return std::nullopt;
}

}  // namespace

bool has_axis_of_years(const Layout& layout, const Roles& roles) {
  if (!roles.time || layout.columns[*roles.time].holds != Column::Holds::numbers) return false;
  const Column& axis = layout.columns[*roles.time];
  const auto unit = time_unit_in(axis.name);
  if (unit) return unit->name == "year";
  return std::ranges::all_of(axis.head, is_likely_year);
}

std::optional<std::size_t> find_month_columns(const Layout& layout, const Roles& roles) {
  const std::span columns(layout.columns);
  for (std::size_t first = 0; first + months_per_year <= columns.size(); ++first) {
    if (first_named_month(columns.subspan(first))) return first;
  }
  const auto& signals = roles.signals;
  const bool unnamed = std::ranges::all_of(signals, [&](std::size_t c) {
    return columns[c].name.empty() || is_digits(columns[c].name);
  });
  const bool twelve = signals.size() == months_per_year || signals.size() == months_per_year + 1;
  if (!unnamed || !twelve || !has_axis_of_years(layout, roles)) return std::nullopt;
  const bool adjacent = signals[months_per_year - 1] - signals[0] == months_per_year - 1;
  return adjacent ? std::optional(signals[0]) : std::nullopt;
}

bool starts_in_january(const Layout& layout, std::size_t first) {
  return first_named_month(std::span(layout.columns).subspan(first)).value_or(0) == 0;
}

}  // namespace wavebank
