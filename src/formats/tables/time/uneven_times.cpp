#include "formats/tables/time/uneven_times.hpp"

#include <algorithm>
#include <cmath>

#include "formats/tables/detect/vocabulary.hpp"
#include "formats/tables/time/dates.hpp"
#include "formats/tables/time/listed_axis.hpp"
#include "formats/tables/time/time_column.hpp"

namespace wavebank {
namespace {

// Calls visit(first row, times) for the whole axis, a block at a time.
template <class Visit>
void for_each_block_of(const AxisSource& source, Visit visit) {
  std::vector<double> times;
  for (std::uint64_t first = 0; first < source.length; first += times.size()) {
    times.resize(std::min<std::uint64_t>(source.length - first, block_values));
    source.times(first, times);
    for (double& time : times) time += source.origin;
    visit(first, times);
  }
}

// Whether each time that was typed is a rounding of the one that even steps give.
bool follows_steps(const AxisSource& source, const TimeColumn& column) {
  // Times that a script summed or multiplied in floating point stray by this share of a step.
  constexpr double arithmetic_error = 1e-6;
  constexpr double digits_written = 1e15;
  const double last_place = std::pow(10, -column.decimals);
  const double noise = column.unit == "month" ? 0 : arithmetic_error * std::abs(column.step);
  // Epoch nanoseconds are even to a double, but would lose their last digits.
  const double largest = column.kind == TimeColumn::Kind::date
                             ? HUGE_VAL
                             : digits_written * std::max(last_place, noise);
  bool follows = true;
  for_each_block_of(source, [&](std::uint64_t first, std::span<const double> times) {
    for (std::size_t i = 0; follows && i < times.size(); ++i) {
      const double size = std::abs(times[i]);
      const double error = std::abs(even_time(column, first + i) - times[i]);
      follows =
          std::isnan(size) || (size < largest && error <= last_place / 2 + noise + 4e-16 * size);
    }
  });
  return follows;
}

void for_each_axis_row(const AxisSource& source, const AxisSource::Visit& visit) {
  if (source.for_each_row) return source.for_each_row(visit);
  for_each_block_of(source, [&](std::uint64_t /*first*/, std::span<const double> times) {
    for (const double time : times) visit(std::isnan(time) ? "" : fmt::format("{}", time));
  });
}

}  // namespace

void list_if_uneven(const AxisSource& source, TimeColumn& column) {
  if (follows_steps(source, column)) return;
  std::size_t width = 1;
  for_each_axis_row(source, [&](std::string_view cells) { width = std::max(width, cells.size()); });
  if (width > ListedAxis::most_width) {
    fail("{}: a cell of its axis is longer than the limit of {} bytes; shorten it", source.file,
         ListedAxis::most_width);
  }
  // The size of Unix times tells their unit, so their name needs none.
  const auto unit = time_unit(column.unit);
  const bool evident = unit && is_likely_unix_time(column.start * unit->seconds);
  column.listed = std::make_shared<ListedAxis>(
      source.names.empty() ? std::vector{evident ? column.name : heading(column)} : source.names,
      width);
  ListedAxis& axis = *column.listed;
  for_each_axis_row(source,
                    [&](std::string_view cells) { axis.put(axis.rows(), cells, source.file); });
  axis.flush();
  axis.times.emplace(1);
  for_each_block_of(source, [&](std::uint64_t first, std::span<const double> times) {
    axis.times->write(0, first, times);
  });
}

}  // namespace wavebank
