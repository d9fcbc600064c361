#include "formats/tables/detect/date_columns.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <string>
#include <vector>

#include "base/words.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/vocabulary.hpp"
#include "formats/tables/time/spacing.hpp"

namespace wavebank {
namespace {

struct DatePartFacts {
  std::string_view name;
  std::string_view spellings;  // of a column's name, without spaces and underscores
  double smallest, largest;
};

const DatePartFacts& facts_of(DatePart part) {
  static constexpr auto facts = std::to_array<DatePartFacts>({
      {"year", "year yr yy yyyy jahr", 0, 9999},
      {"month", "month mon mo mm mn monat", 1, 12},
      {"day", "day dy dd da tag", 1, 31},
      {"hour", "hour hr hh stunde", 0, 24},
      {"minute", "minute min mn mm mi", 0, 59},
      {"second", "second sec ss sekunde", 0, 61},
      {"day of year", "dayofyear doy yday yearday jday julianday julian ddd day dy", 1, 366},
      {"year and month", "date year month yearmonth yearmon yyyymm", 160001, 220012},
  });
  return facts.at(static_cast<std::size_t>(part));
}

// The columns hold the first `fewest` of the parts, or more of them.
struct DateOrder {
  std::vector<DatePart> parts;
  std::size_t fewest;
};

const std::vector<DateOrder>& date_orders() {
  using enum DatePart;
  static const std::vector<DateOrder> orders{{{year, month, day, hour, minute, second}, 2},
                                             {{year, day_of_year, hour, minute, second}, 2},
                                             {{month, day, year, hour, minute, second}, 3},
                                             {{day, month, year, hour, minute, second}, 3},
                                             {{year_and_month}, 1}};
  return orders;
}

bool is_named_as(const Column& column, DatePart part) {
  std::string name = lower_case(column.name);
  std::erase_if(name, [](char c) { return c == ' ' || c == '_'; });
  return is_one_of(name, facts_of(part).spellings) && is_digits(column.first_cell) &&
         std::ranges::none_of(column.head, [&](double v) { return v > facts_of(part).largest; });
}

// How many of the columns, from the first on, are named as the parts of this order.
std::size_t count_named_parts(std::span<const Column> columns, const DateOrder& order) {
  std::size_t count = 0;
  while (count < std::min(columns.size(), order.parts.size()) &&
         is_named_as(columns[count], order.parts[count])) {
    ++count;
  }
  if (count < order.fewest) return 0;
  if (order.parts[0] == DatePart::year_and_month) {
    const auto is_month = [&](double value) {
      return timestamp_of_parts(order.parts, {&value, 1}).has_value();
    };
    return std::ranges::all_of(columns[0].head, is_month) ? 1 : 0;
  }
  // "yy,mm" may be a year and a rainfall, so a year of two digits needs a day as well.
  const auto year = std::ranges::find(order.parts, DatePart::year) - order.parts.begin();
  const std::size_t digits = columns[year].first_cell.size();
  return digits == 4 || (digits == 2 && count > 2) ? count : 0;
}

// The spacing of the first rows, if all are dates when their first cells are read as these parts.
std::optional<Spacing> spacing_as_dates(std::span<const Column> columns,
                                        std::span<const DatePart> parts) {
  // The last column of numbers is a signal.
  if (parts.size() >= columns.size()) return std::nullopt;
  std::vector<double> times;
  std::vector<double> values(parts.size());
  for (std::size_t row = 0; row < columns[0].head.size(); ++row) {
    for (std::size_t i = 0; i < parts.size(); ++i) {
      if (!columns[i].name.empty() || row >= columns[i].head.size()) return std::nullopt;
      values[i] = columns[i].head[row];
      if (parts[i] == DatePart::year && !is_likely_year(values[i])) return std::nullopt;
    }
    const auto timestamp = timestamp_of_parts(parts, values);
    if (!timestamp) return std::nullopt;
    times.push_back(*timestamp->seconds() + timestamp->fraction);
  }
  return measure_spacing(times);
}

// How many of the unnamed columns, from the first on, hold the parts of this order: as few as give
// each row a date of its own.
std::size_t count_unnamed_parts(std::span<const Column> columns, const DateOrder& order) {
  // With all its parts, a date changes in more than this share of the rows.
  constexpr double changing_share = 0.75;
  constexpr std::size_t fewest_regular_rows = 4;
  constexpr std::size_t fewest_irregular_rows = 12;
  const std::span parts(order.parts);
  if (parts.size() == 1) return 0;  // nothing but a name tells 188001 from a number
  for (std::size_t count = order.fewest == 2 ? 1 : order.fewest; count <= parts.size(); ++count) {
    const auto spacing = spacing_as_dates(columns, parts.first(count));
    if (!spacing || spacing->turns) return 0;
    if (spacing->onward <= changing_share) continue;
    const bool regular = spacing->kind != Spacing::Kind::irregular;
    const std::size_t fewest_rows = regular ? fewest_regular_rows : fewest_irregular_rows;
    if (count < order.fewest || columns[0].head.size() < fewest_rows) return 0;
    // Monthly values often come with a constant day, and hourly ones with a constant minute.
    const bool has_constant_part =
        count < parts.size() &&
        (parts[count] == DatePart::day || parts[count] == DatePart::minute) &&
        spacing_as_dates(columns, parts.first(count + 1)) && columns[count].is_constant();
    return count + (has_constant_part ? 1 : 0);
  }
  return 0;
}

void name_guessed_parts(Layout& layout, std::size_t first, const Warn& warn) {
  std::string names;
  for (std::size_t i = 0; i < layout.date_parts.size(); ++i) {
    std::string& name = layout.columns[first + i].name;
    name = facts_of(layout.date_parts[i]).name;
    names.append(i == 0 ? "" : i + 1 == layout.date_parts.size() ? " and " : ", ").append(name);
  }
  warn(fmt::format(
      "{}: columns {} to {} are taken for {}; if they are signals, use --time-column none",
      layout.file, first + 1, first + layout.date_parts.size(), names));
}

}  // namespace

void find_date_columns(Layout& layout, const Warn& warn) {
  constexpr std::size_t most_columns_before_unnamed = 2;  // a station's name and number
  for (std::size_t first = 0; first < layout.columns.size(); ++first) {
    const auto columns = std::span(layout.columns).subspan(first);
    if (columns[0].holds == Column::Holds::timestamps) return;
    const bool named = !columns[0].name.empty();
    if (!named && first > most_columns_before_unnamed) continue;
    for (const DateOrder& order : date_orders()) {
      const std::size_t count =
          named ? count_named_parts(columns, order) : count_unnamed_parts(columns, order);
      if (count == 0) continue;
      layout.date_parts.assign(order.parts.begin(), order.parts.begin() + count);
      for (Column& column : columns.first(count)) column.holds = Column::Holds::timestamps;
      if (!named) name_guessed_parts(layout, first, warn);
      return;
    }
  }
}

std::optional<Timestamp> timestamp_of_parts(std::span<const DatePart> parts,
                                            std::span<const double> values) {
  namespace chrono = std::chrono;
  Timestamp timestamp{.has_date = true};
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const double value = values[i];
    const DatePartFacts& facts = facts_of(parts[i]);
    if (!(value >= facts.smallest && value <= facts.largest)) return std::nullopt;
    const int whole = static_cast<int>(value);
    if (whole != value && parts[i] != DatePart::second) return std::nullopt;
    switch (parts[i]) {
      case DatePart::year:
        timestamp.year = whole < 100 ? year_of_two_digits(whole) : whole;
        break;
      case DatePart::month:
        timestamp.month = whole;
        break;
      case DatePart::day:
        timestamp.day = whole;
        break;
      case DatePart::hour:
        timestamp.clock += 3600 * whole;
        break;
      case DatePart::minute:
        timestamp.clock += 60 * whole;
        break;
      case DatePart::second:
        timestamp.clock += whole;
        // Rounding to nanoseconds undoes the error of the subtraction.
        timestamp.fraction = std::round((value - whole) * 1e9) / 1e9;
        break;
      case DatePart::year_and_month:
        timestamp.year = whole / 100;
        timestamp.month = whole % 100;
        break;
      case DatePart::day_of_year: {
        const chrono::year year(timestamp.year);
        const chrono::year_month_day date =
            chrono::sys_days(year / 1 / 1) + chrono::days(whole - 1);
        if (date.year() != year) return std::nullopt;
        timestamp.month = static_cast<int>(static_cast<unsigned>(date.month()));
        timestamp.day = static_cast<int>(static_cast<unsigned>(date.day()));
      }
    }
  }
  return timestamp.seconds() ? std::optional(timestamp) : std::nullopt;
}

bool is_likely_year(double value) {
  constexpr double first_records = 1600;  // of sunspots and of temperatures
  constexpr double last_projections = 2200;
  return value >= first_records && value <= last_projections && value == std::floor(value);
}

}  // namespace wavebank
