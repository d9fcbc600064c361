#include "formats/tables/uneven_axis.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/time/listed_axis.hpp"
#include "formats/tables/time/time_column.hpp"

namespace wavebank {
namespace {

// Whether each time that was typed is a rounding of the one that even steps give.
bool follows_steps(const TimeColumn& column, std::uint64_t length, const ReadTimes& read,
                   double origin) {
  // Times that a script summed or multiplied in floating point stray by this share of a step.
  constexpr double arithmetic_error = 1e-6;
  constexpr double digits_written = 1e15;
  const double last_place = std::pow(10, -column.decimals);
  const double noise = column.unit == "month" ? 0 : arithmetic_error * std::abs(column.step);
  const bool is_date = column.kind == TimeColumn::Kind::date;
  std::vector<double> times;
  for (std::uint64_t first = 0; first < length; first += times.size()) {
    times.resize(std::min<std::uint64_t>(length - first, block_values));
    read(first, times);
    for (std::size_t i = 0; i < times.size(); ++i) {
      const double typed = origin + times[i];
      const double size = std::abs(typed);
      if (!is_date && size >= digits_written * std::max(last_place, noise)) return false;
      const double error = std::abs(even_time(column, first + i) - typed);
      if (error > last_place / 2 + noise + 4e-16 * size) return false;  // never for a missing time
    }
  }
  return true;
}

// As typed, but for numbers with a decimal comma, thousands or a unit: tables are written without.
std::string axis_cell(const Table& table, const Row& row, std::size_t column, bool is_date) {
  std::string text = column < row.cells.size() ? row.cells[column].content() : "";
  if (!is_date && text.find_first_not_of("0123456789+-eE") != text.npos &&
      (table.layout.decimal != '.' || text.find_first_not_of("0123456789+-eE.") != text.npos)) {
    const double number = table.layout.number_in(row[column], column).value_or(std::nan(""));
    return std::isnan(number) ? "" : fmt::format("{}", number);
  }
  std::ranges::replace(text, '\t', ' ');
  return text;
}

template <class Visit>
void for_each_axis_row(const Table& table, std::uint64_t length, bool is_date, Visit visit) {
  RowReader rows = table.rows();
  Row row;
  std::string text;
  for (std::uint64_t sample = 0; sample < length && rows.next(row);) {
    if (!table.holds_sample(row)) continue;
    text.clear();
    for (std::size_t i = 0; i < table.roles.time_cells; ++i) {
      text.append(i > 0 ? 1 : 0, '\t')
          .append(axis_cell(table, row, *table.roles.time + i, is_date));
    }
    if (text.size() > ListedAxis::most_width) {
      fail("{}:{}: its time is longer than the limit of {} bytes; shorten it", table.layout.file,
           row.place.line, ListedAxis::most_width);
    }
    visit(sample++, text);
  }
}

}  // namespace

void list_axis_if_uneven(const Table& table, std::uint64_t length, const ReadTimes& times,
                         double origin, TimeColumn& column) {
  if (follows_steps(column, length, times, origin)) return;
  std::vector<std::string> names{heading(column)};
  if (table.roles.time_cells > 1) {
    names.clear();
    for (std::size_t i = 0; i < table.roles.time_cells; ++i) {
      const std::string& name = table.layout.columns[*table.roles.time + i].name;
      names.push_back(name.empty() ? fmt::format("time{}", i + 1) : name);
    }
  }
  const bool is_date = column.kind == TimeColumn::Kind::date;
  std::size_t width = 1;
  for_each_axis_row(table, length, is_date, [&](std::uint64_t, const std::string& text) {
    width = std::max(width, text.size());
  });
  column.listed = std::make_shared<ListedAxis>(names, width);
  for_each_axis_row(table, length, is_date, [&](std::uint64_t row, const std::string& text) {
    column.listed->put(row, text, table.layout.file);
  });
  column.listed->flush();
}

}  // namespace wavebank
