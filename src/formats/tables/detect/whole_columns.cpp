#include "formats/tables/detect/whole_columns.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/time/spacing.hpp"

namespace wavebank {
namespace {

using ColumnList = std::vector<std::size_t>;

template <class Predicate>
ColumnList numeric_columns_where(const Layout& layout, Predicate predicate) {
  ColumnList found;
  for (std::size_t c = 0; c < layout.columns.size(); ++c) {
    const Column& column = layout.columns[c];
    if (column.holds == Column::Holds::numbers && predicate(column)) found.push_back(c);
  }
  return found;
}

// Returns those of the columns in which `is_wanted` holds for no cell.
ColumnList columns_without(const Input& input, const Layout& layout, ColumnList columns,
                           const std::function<bool(std::size_t, std::string_view)>& is_wanted) {
  if (columns.empty()) return columns;
  RowReader rows(input, layout.data, layout.delimiter);
  for (Row row; !columns.empty() && rows.next(row);) {
    if (row.is_comment()) continue;
    std::erase_if(columns, [&](std::size_t c) { return is_wanted(c, row[c]); });
  }
  return columns;
}

void settle_suffixes(const Input& input, Layout& layout) {
  const ColumnList doubtful = numeric_columns_where(layout, [](const Column& column) {
    return !column.multiplied && power_of_suffix(column.suffix);
  });
  std::vector<bool> has_plain_numbers(layout.columns.size());
  std::vector<std::string> examples(layout.columns.size());
  const auto has_other_suffix = [&](std::size_t c, std::string_view cell) {
    const auto tagged = split_tagged(cell, layout.decimal);
    const auto power = tagged ? power_of_suffix(tagged->unit) : std::nullopt;
    if (!power) {
      if (std::isfinite(parse_number(cell, layout.decimal).value_or(NAN)))
        has_plain_numbers[c] = true;
      return false;
    }
    // After a space, as in 293.15 K, the letter is plainly a unit.
    if (examples[c].empty() && tagged->number.end() == tagged->unit.begin()) examples[c] = cell;
    return power != power_of_suffix(layout.columns[c].suffix);
  };
  const ColumnList uniform = columns_without(input, layout, doubtful, has_other_suffix);
  for (const std::size_t c : doubtful) layout.columns[c].multiplied = true;
  for (const std::size_t c : uniform) {
    Column& column = layout.columns[c];
    column.multiplied = has_plain_numbers[c] && !examples[c].empty();
    if (examples[c].empty()) continue;
    column.doubt = fmt::format(
        "{}: '{}' in {} is read as {}; {}", layout.file, excerpt(examples[c]), layout.describe(c),
        layout.number_in(examples[c], c).value_or(0),
        column.multiplied
            ? fmt::format("if {} is a unit, write it on every number or on none", column.suffix)
            : fmt::format("if {} multiplies it, put 'count' or 'volume' in the column's name",
                          column.suffix));
  }
}

void check_direction(const Input& input, Layout& layout) {
  const auto first = std::ranges::find(layout.columns, Column::Holds::numbers, &Column::holds);
  if (first == layout.columns.end()) return;
  const Spacing spacing = measure_spacing(first->head);
  const bool even = spacing.kind == Spacing::Kind::even;
  if (even ? !spacing.descending : !spacing.smooth) return;
  double before = NAN;
  const auto turns = [&](std::size_t c, std::string_view cell) {
    const double value = layout.number_in(cell, c).value_or(NAN);
    if (std::isnan(value)) return false;
    const double step = value - std::exchange(before, value);
    return spacing.descending ? step > 0 : step < 0;
  };
  const std::size_t c = first - layout.columns.begin();
  first->turns_later = columns_without(input, layout, {c}, turns).empty();
}

void leave_out_empty_columns(const Input& input, Layout& layout, const Warn& warn) {
  const auto is_value = [&](double value) {
    return std::isfinite(value) && !layout.missing.has_number(value);
  };
  const ColumnList starting_empty = numeric_columns_where(
      layout, [&](const Column& column) { return std::ranges::none_of(column.head, is_value); });
  const ColumnList empty =
      columns_without(input, layout, starting_empty, [&](std::size_t c, std::string_view cell) {
        return is_value(layout.number_in(cell, c).value_or(NAN));
      });
  if (empty.size() == numeric_columns_where(layout, [](const Column&) { return true; }).size()) {
    return;
  }
  for (const std::size_t c : empty) {
    layout.columns[c].holds = Column::Holds::text;
    warn(fmt::format("{}: {} has only missing values, and is left out", layout.file,
                     layout.describe(c)));
  }
}

}  // namespace

void check_whole_columns(const Input& prepared, Layout& layout, const ReadOptions& options) {
  settle_suffixes(prepared, layout);
  if (!options.table.time_column) check_direction(prepared, layout);
  const bool columns_are_signals = !options.table.transpose && !options.table.flatten;
  if (options.missing == Missing::interpolate && options.columns.empty() && columns_are_signals) {
    leave_out_empty_columns(prepared, layout, options.warn);
  }
}

}  // namespace wavebank
