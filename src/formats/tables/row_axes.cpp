#include "formats/tables/row_axes.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include <unistd.h>

#include "formats/tables/cells/text_output.hpp"
#include "formats/tables/detect/date_columns.hpp"
#include "formats/tables/detect/months.hpp"
#include "formats/tables/detect/vocabulary.hpp"
#include "formats/tables/text_signal.hpp"
#include "formats/tables/time/timing.hpp"

namespace wavebank {
namespace {

// The time column of the samples, from that of the rows.
std::optional<TimeColumn> divided(TimeColumn time, std::size_t samples_per_row) {
  constexpr int most_decimals = 22;
  constexpr int microseconds = 6;
  if (time.unit.empty() || time.unit == "month") return std::nullopt;
  time.step /= static_cast<double>(samples_per_row);
  if (time.kind == TimeColumn::Kind::date) {
    const bool has_date = time.format.find_first_of("Yy") != std::string::npos;
    time.format = has_date ? "%Y-%m-%d %H:%M:%S" : "%H:%M:%S";
    if (time.step != std::floor(time.step)) time.decimals = microseconds;
  } else {
    time.decimals = most_decimals;
  }
  return time;
}

// Writes the cells of a row that stand over samples as a column, with a signal of zeros beside it.
Input row_as_column(const Table& table, Place place, const std::string& name) {
  File file = File::temporary();
  TextOutput out(file, '\t');
  out.put_name(name);
  out.put("\tvalue\n");
  RowReader rows(table.input, place, table.layout.delimiter);
  Row row;
  std::size_t column = 0;
  while (rows.next(row)) {
    for (std::size_t i = 0; i < (row.continues ? row.cells.size() : row.width()); ++i, ++column) {
      if (!table.roles.holds_samples(column)) continue;
      out.put_cell(row[i]);
      out.put("\t0\n");
    }
    if (!row.continues) break;
  }
  out.flush();
  ::lseek(file.descriptor(), 0, SEEK_SET);
  return {std::move(file), fmt::format("{}[line {} as a column]", table.layout.file, place.line)};
}

std::string label_of_row(const Table& table, Place place) {
  RowReader rows(table.input, place, table.layout.delimiter);
  Row row;
  const auto names = table.roles.names;
  return rows.next(row) && names && *names < row.cells.size() ? row.cells[*names].content() : "";
}

// Whether the label of a row is the heading of the labels below it, not the name of a signal.
bool heads_labels(std::string_view label) {
  const auto words = words_of(label);
  const bool numbered = label.find_first_of("0123456789") != label.npos;
  return label.empty() ||
         (!numbered && !words.empty() &&
          is_one_of(words.back(),
                    "id name names label class sample series channel country station"));
}

}  // namespace

FlattenedAxis::FlattenedAxis(const Table& table, const ReadOptions& options)
    : table_(table), options_(options) {
  if (table.layout.columns[*table.roles.time].holds == Column::Holds::timestamps) {
    timestamps_.emplace(table.input, table.layout, table.roles, options);
  }
}

bool FlattenedAxis::add(const Row& row) {
  const std::size_t c = *table_.roles.time;
  const auto time = timestamps_ ? timestamps_->seconds_in(row) : table_.layout.number_in(row[c], c);
  if (!time || !std::isfinite(*time)) return false;
  times_.push_back(*time);
  lines_.push_back(static_cast<double>(row.place.line));
  if (times_.size() == block_values) flush();
  return true;
}

void FlattenedAxis::flush() {
  spool_.write(0, spooled_, times_);
  spool_.write(1, spooled_, lines_);
  spooled_ += times_.size();
  times_.clear();
  lines_.clear();
}

void FlattenedAxis::settle(std::uint64_t rows, SignalInfo& info) {
  flush();
  const Roles& roles = table_.roles;
  const std::size_t samples_per_row = roles.signals.size();
  const auto read = [&](std::uint64_t first, std::span<double> times) {
    spool_.read(0, first, times);
  };
  const auto line_of = [&](std::uint64_t row) {
    double line = 0;
    spool_.read(1, row, {&line, 1});
    return static_cast<std::uint64_t>(line);
  };
  const Spacing spacing = measure_spacing(rows, read);
  const bool has_years = has_axis_of_years(table_.layout, roles);
  const bool even = rows == 1 || (spacing.kind == Spacing::Kind::even && !spacing.descending);

  // A rate in the header is that of the samples, not of the rows.
  Layout layout = table_.layout;
  const auto stated = std::exchange(layout.header.rate_hz, std::nullopt);
  Roles timed = roles;
  if (has_years) {
    layout.columns[*roles.time].unit = "year";
    timed.counter = timed.guessed = false;
  }
  // The warnings of the rows' timing are given without their rate, which is not the signal's.
  ReadOptions options = options_;
  options.rate_hz = options.rate_hz.value_or(1);
  SignalInfo of_rows{.length = rows};
  settle_timing(layout, timed, {spacing, timestamps_ ? &*timestamps_ : nullptr, line_of}, options,
                of_rows);
  if (has_years && rows == 1) of_rows.rate_hz = 1 / time_unit("year")->seconds;
  if (stated || !of_rows.rate_hz || of_rows.time_column->unit == "month") return;

  info.rate_hz = *of_rows.rate_hz * static_cast<double>(samples_per_row);
  if (!even) return;
  info.time_column = divided(*of_rows.time_column, samples_per_row);
  const auto months = find_month_columns(layout, roles);
  const bool yearly =
      has_years && (rows == 1 || spacing.step == 1) && is_likely_year(spacing.start);
  if (yearly && samples_per_row == months_per_year && months &&
      starts_in_january(layout, *months)) {
    const Timestamp january{.year = static_cast<int>(spacing.start)};
    info.time_column = {.name = "date",
                        .kind = TimeColumn::Kind::date,
                        .start = *january.seconds(),
                        .unit = "month",
                        .format = "%Y-%m"};
  }
}

std::optional<SignalInfo> read_axis_across(const Table& table, Place place, AxisRow which,
                                           const ReadOptions& options) {
  const std::string label = label_of_row(table, place);
  const NameSays says = what_name_says(label);
  const bool names_axis = says == NameSays::time || says == NameSays::maybe_time ||
                          says == NameSays::counter || says == NameSays::spectral;
  const bool may_be_signal = which == AxisRow::first && !names_axis && !heads_labels(label);

  // The row is judged by the rules for columns. Their warnings hold only if it is an axis.
  std::vector<std::string> warnings;
  ReadOptions as_column{.rate_hz = options.rate_hz,
                        .table = {.delimiter = '\t', .decimal = table.layout.decimal},
                        .warn = [&](const std::string& warning) { warnings.push_back(warning); }};
  if (which == AxisRow::chosen) as_column.table.time_column = "1";
  SignalInfo axis;
  try {
    axis = read_text(row_as_column(table, place, names_axis ? label : "axis"), as_column)->info();
  } catch (const Error&) {
    if (which == AxisRow::chosen) throw;
  }
  if (!axis.time_column) return std::nullopt;
  if (may_be_signal) {
    options.warn(fmt::format(
        "{}:{}: the row has the steps of an axis, but is read as a signal; if it is the axis use "
        "--time-column 1, else --time-column none",
        table.layout.file, place.line));
    return std::nullopt;
  }
  if (!names_axis && which != AxisRow::chosen &&
      axis.time_column->kind == TimeColumn::Kind::number) {
    axis.time_column->unit.clear();  // nothing says that the numbers are times
    axis.rate_hz.reset();
    warnings.clear();
  }
  if (which == AxisRow::first && !names_axis && !label.empty()) {
    options.warn(fmt::format(
        "{}:{}: the row is taken for the axis; if it is a signal, use --time-column none",
        table.layout.file, place.line));
  }
  if (axis.time_column->kind != TimeColumn::Kind::counter)
    std::ranges::for_each(warnings, options.warn);
  return axis;
}

}  // namespace wavebank
