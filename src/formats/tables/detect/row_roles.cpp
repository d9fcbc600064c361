#include "formats/tables/detect/row_roles.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>
#include <vector>

#include "formats/tables/detect/months.hpp"

namespace wavebank {
namespace {

bool holds_labels(const Column& column) {
  return column.holds == Column::Holds::text || column.holds == Column::Holds::timestamps;
}

bool holds_whole_numbers(const Column& column) {
  return std::ranges::all_of(column.head, [](double value) { return value == std::floor(value); });
}

// Every cell from the first column of numbers to the last is a sample, whatever it holds.
Roles samples_between_labels(const Layout& layout, std::optional<std::size_t> names) {
  const auto& columns = layout.columns;
  const auto is_samples = [&](std::size_t c) {
    return c != names && columns[c].holds == Column::Holds::numbers;
  };
  std::size_t first = 0;
  while (first < columns.size() && !is_samples(first)) ++first;
  if (first == names) ++first;
  std::size_t end = columns.size();
  while (end > first && !is_samples(end - 1)) --end;
  const bool labels_follow =
      std::any_of(columns.begin() + std::min(end, columns.size()), columns.end(), holds_labels);
  Roles roles{.names = names, .open_ended = !labels_follow || end <= first};
  roles.signals.resize(roles.open_ended ? 1 : end - first);
  std::iota(roles.signals.begin(), roles.signals.end(), first);
  for (std::size_t c = 0; c < columns.size() && !roles.names; ++c) {
    if (holds_labels(columns[c]) && !roles.holds_samples(c)) roles.names = c;
  }
  return roles;
}

// The UCR archive, and many tables for classifiers, give each row's class as a number before it.
void warn_of_class_labels(const Layout& layout, const Roles& roles, const Warn& warn) {
  constexpr std::size_t columns_compared = 4;
  const std::size_t first = roles.signals.front();
  const auto& columns = layout.columns;
  if (roles.names || first + columns_compared >= columns.size()) return;
  const auto rest = std::span(columns).subspan(first + 1, columns_compared);
  const bool zeros = columns[first].is_constant() && columns[first].head.at(0) == 0;
  if (zeros || !holds_whole_numbers(columns[first]) ||
      std::ranges::any_of(rest, holds_whole_numbers))
    return;
  warn(fmt::format(
      "{}: {} holds whole numbers, unlike the next, but is read as each signal's first sample; if "
      "they are labels, use --names-column {}",
      layout.file, layout.describe(first), first + 1));
}

// Where dates or numbers head the samples, leading columns with a word above them are something
// else, such as a latitude or a class.
void skip_columns_outside_axis(const Layout& layout, Roles& roles, const Warn& warn) {
  const auto& headings = layout.header.top_row;
  const auto is_on_axis = [](const std::string& heading) {
    return kind_of(heading) == CellKind::timestamp || kind_of(heading) == CellKind::number;
  };
  const std::size_t first = roles.signals.front();
  if (!roles.open_ended || first >= headings.size()) return;
  const auto start = std::find_if(headings.begin() + first, headings.end(), is_on_axis);
  const std::size_t end = start - headings.begin();
  if (end == first || headings.end() - start < 2 || !std::all_of(start, headings.end(), is_on_axis))
    return;
  warn(fmt::format(
      "{}: column {} is headed '{}', unlike the samples, which are read from column {} on",
      layout.file, first + 1, excerpt(headings[first]), end + 1));
  roles.signals = {end};
  if (!roles.names) roles.names = first;
}

Roles transposed_roles(const Layout& layout, const ReadOptions& options) {
  std::optional<std::size_t> names;
  if (options.table.names_column) {
    std::vector<std::string> headings = layout.header.top_row;
    headings.resize(std::max(headings.size(), layout.width));
    names = find_column(*options.table.names_column, headings, layout.file);
  } else if (!layout.header.top_row.empty() && layout.header.top_row[0].empty()) {
    names = 0;  // the index that pandas and R write
  }
  Roles roles = samples_between_labels(layout, names);
  skip_columns_outside_axis(layout, roles, options.warn);
  const auto doubtful =
      std::ranges::find_if(layout.columns, [](auto& column) { return !column.doubt.empty(); });
  if (doubtful != layout.columns.end()) options.warn(doubtful->doubt);
  warn_of_class_labels(layout, roles, options.warn);
  return roles;
}

// The first column of a wrapped ramp rises evenly too, but lies no further from its neighbour than
// from the row below.
bool continues_into_row(const Column& first, const Column& second) {
  for (std::size_t r = 0; r + 1 < std::min(first.head.size(), second.head.size()); ++r) {
    if (std::abs(second.head[r] - first.head[r]) > std::abs(first.head[r + 1] - first.head[r])) {
      return false;
    }
  }
  return true;
}

Roles flattened_roles(const Layout& layout, const ReadOptions& options) {
  const bool named = layout.header.names_line > 0;
  Roles roles = assign_roles(layout, options);
  std::ranges::sort(roles.signals);
  if (roles.guessed && !named && options.columns.empty() &&
      continues_into_row(layout.columns[*roles.time], layout.columns[roles.signals.front()])) {
    roles.time.reset();
  }
  if (!roles.time && !named && options.columns.empty()) return samples_between_labels(layout, {});
  const auto first = options.columns.empty() ? find_month_columns(layout, roles) : std::nullopt;
  if (!first) return roles;
  const auto other = std::ranges::find_if(
      roles.signals, [&](std::size_t c) { return c < *first || c >= *first + months_per_year; });
  if (other != roles.signals.end()) {
    options.warn(
        fmt::format("{}: only the twelve months are flattened, not {}; --columns chooses others",
                    layout.file, layout.describe(*other)));
  }
  roles.signals.resize(months_per_year);
  std::iota(roles.signals.begin(), roles.signals.end(), *first);
  return roles;
}

}  // namespace

Roles assign_roles_along_rows(const Layout& layout, const ReadOptions& options) {
  if (layout.shape == Shape::rows) return transposed_roles(layout, options);
  const bool has_numbers =
      std::ranges::count(layout.columns, Column::Holds::numbers, &Column::holds) > 0;
  return has_numbers ? flattened_roles(layout, options) : samples_between_labels(layout, {});
}

}  // namespace wavebank
