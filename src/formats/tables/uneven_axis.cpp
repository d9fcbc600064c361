#include "formats/tables/uneven_axis.hpp"

#include <algorithm>
#include <cmath>

namespace wavebank {
namespace {

// As typed, but for numbers with a decimal comma, thousands or a unit: tables are written without.
std::string axis_cell(const Table& table, const Row& row, std::size_t column) {
  std::string text = column < row.cells.size() ? row.cells[column].content() : "";
  const bool is_date = table.layout.columns[*table.roles.time].holds == Column::Holds::timestamps &&
                       table.layout.date_parts.empty();
  const char* plain = table.layout.decimal == '.' ? "0123456789+-eE." : "0123456789+-eE";
  if (!is_date && text.find_first_not_of(plain) != text.npos) {
    const double number = table.layout.number_in(row[column], column).value_or(std::nan(""));
    return std::isnan(number) ? "" : fmt::format("{}", number);
  }
  std::ranges::replace(text, '\t', ' ');
  return text;
}

}  // namespace

AxisSource with_typed_cells(AxisSource source, const Table& table) {
  const std::size_t first = *table.roles.time;
  const std::size_t cells = table.roles.time_cells;
  for (std::size_t i = 0; cells > 1 && i < cells; ++i) {
    const std::string& name = table.layout.columns[first + i].name;
    source.names.push_back(name.empty() ? fmt::format("time{}", i + 1) : name);
  }
  source.for_each_row = [&table, first, cells, length = source.length](const auto& visit) {
    RowReader rows = table.rows();
    Row row;
    for (std::uint64_t left = length; left > 0 && rows.next(row);) {
      if (!table.holds_sample(row)) continue;
      std::string text = axis_cell(table, row, first);
      for (std::size_t i = 1; i < cells; ++i) text += '\t' + axis_cell(table, row, first + i);
      visit(text);
      --left;
    }
  };
  return source;
}

}  // namespace wavebank
