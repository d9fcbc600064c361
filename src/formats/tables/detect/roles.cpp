#include "formats/tables/detect/roles.hpp"

#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "base/words.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/vocabulary.hpp"
#include "formats/tables/time/dates.hpp"
#include "formats/tables/time/spacing.hpp"

namespace wavebank {
namespace {

enum class Axis { none, time, counter };

// The share of its steps in which a column must run one way to be an axis. One that is named as the
// time or a counter may restart now and then; a name such as "t" needs more evidence.
constexpr double onward_if_named = 0.75;
constexpr double onward_if_perhaps_named = 0.9;
// An unnamed column that rises unevenly over so many rows is unlikely to do so by chance.
constexpr std::size_t suspect_rows_with_gaps = 5;
constexpr std::size_t suspect_rows = 12;

// A few measurements fall evenly by chance more often than an axis that short is reversed.
constexpr std::size_t fewest_falling_rows = 5;
// How much the steps of a guessed axis may change in all. A spectrometer's wavenumbers change
// theirs by the square of its range; a column with some other name is more likely a smooth signal.
constexpr double widest_unnamed_step_ratio = 10;
constexpr double widest_named_step_ratio = 2;

bool among(const std::vector<std::size_t>& columns, std::size_t column) {
  return std::ranges::find(columns, column) != columns.end();
}

bool counts_by_one(const Spacing& spacing) {
  return spacing.wraps || (spacing.decimals == 0 && spacing.step == 1 && !spacing.descending);
}

NameSays what_header_says(const Column& column) {
  const NameSays says = what_name_says(column.name);
  if (says == NameSays::signal || column.unit.empty()) return says;
  if (time_unit(column.unit))
    return says == NameSays::nothing ? NameSays::maybe_time : NameSays::time;
  return is_one_of(lower_case(column.unit), "sequence samples") ? NameSays::counter : says;
}

bool is_identifier(const Column& column) {
  return is_name_of_identifier(column.name) && column.head.size() > 2 &&
         is_digits(column.first_cell) && column.is_constant();
}

// Whether the steps alone mark the column as an axis.
bool has_steps_of_axis(const Column& column, const Spacing& spacing) {
  const std::size_t rows = column.head.size();
  if (column.turns_later) return false;
  if (spacing.kind == Spacing::Kind::even || spacing.wraps) {
    return rows >= (spacing.descending ? fewest_falling_rows : 3);
  }
  const double widest = column.name.empty() ? widest_unnamed_step_ratio : widest_named_step_ratio;
  return spacing.smooth && rows >= suspect_rows && spacing.step_ratio <= widest;
}

// 1958.208 after 1958 and 3, as NOAA and the sunspot index write.
bool is_decimal_year(const Column& column, const Column& years) {
  return std::ranges::equal(column.head, years.head, [](double value, double year) {
    return value >= year && value <= year + 1;
  });
}

class RoleFinder {
 public:
  RoleFinder(const Layout& layout, const ReadOptions& options)
      : layout_(layout), columns_(layout.columns), options_(options) {
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      names_.push_back(columns_[c].name);
      if (columns_[c].holds == Column::Holds::numbers) numeric_.push_back(c);
    }
    for (const std::string& wanted : options.columns) {
      roles_.signals.push_back(find_column(wanted, names_, layout.file));
    }
  }

  Roles find() {
    if (!options_.table.time_column) {
      find_leading_axes();
      find_later_times();
    } else if (*options_.table.time_column != "none") {
      const std::size_t c = find_column(*options_.table.time_column, names_, layout_.file);
      set_axis(c, is_counter(columns_[c]) ? Axis::counter : Axis::time);
    }
    if (roles_.time) {
      roles_.timeless = is_timeless(columns_[*roles_.time]);
      roles_.time_cells = count_time_cells(*roles_.time);
      drop_repeated_times();
    }
    choose_signals();
    return roles_;
  }

 private:
  // The last column of numbers is the signal, whatever it is called.
  bool may_be_axis(std::size_t c) const {
    return !among(roles_.signals, c) && (numeric_.size() > 1 || !among(numeric_, c));
  }

  void set_axis(std::size_t c, Axis axis) {
    std::erase(numeric_, c);
    if (roles_.time && (!roles_.counter || axis == Axis::counter)) return;
    if (columns_[c].holds == Column::Holds::timestamps) roles_.guessed = false;
    roles_.time = c;
    roles_.counter = axis == Axis::counter;
  }

  static bool is_counter(const Column& column) {
    const NameSays says = what_header_says(column);
    if (column.holds == Column::Holds::timestamps) return false;
    if (says == NameSays::time || says == NameSays::maybe_time || says == NameSays::spectral) {
      return false;
    }
    const Spacing spacing = measure_spacing(column.head);
    const bool named = says == NameSays::counter || says == NameSays::maybe_counter;
    return counts_by_one(spacing) || (named && spacing.decimals == 0);
  }

  // Time seldom falls or changes its step smoothly, so a guessed axis that does is something else.
  bool is_timeless(const Column& column) const {
    if (column.holds != Column::Holds::numbers || roles_.counter) return false;
    const NameSays says = what_header_says(column);
    if (says == NameSays::spectral) return true;
    if (!roles_.guessed && (says != NameSays::maybe_either || options_.table.time_column))
      return false;
    const Spacing spacing = measure_spacing(column.head);
    return spacing.descending || spacing.kind != Spacing::Kind::even;
  }

  void find_leading_axes() {
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      const Column& column = columns_[c];
      if (column.holds == Column::Holds::timestamps) set_axis(c, Axis::time);
      if (column.holds != Column::Holds::numbers) continue;
      if (!may_be_axis(c) || !(roles_.time ? is_further_axis(column) : is_first_axis(c))) return;
      set_axis(c, is_counter(column) ? Axis::counter : Axis::time);
    }
  }

  bool is_first_axis(std::size_t c) {
    const Column& column = columns_[c];
    const NameSays says = what_header_says(column);
    if (says == NameSays::time || says == NameSays::signal) return says == NameSays::time;
    const Spacing spacing = measure_spacing(column.head);
    // pandas and R leave their index without a name.
    const bool index = column.name.empty() && (layout_.header.names_line > 0 || column.quoted);
    if (says == NameSays::counter || index) {
      return spacing.onward >= onward_if_named || column.head.size() == 1;
    }
    const bool one_way =
        spacing.turns ? spacing.onward >= onward_if_perhaps_named : spacing.onward > 0;
    if (says == NameSays::spectral && one_way && spacing.onward >= onward_if_named) return true;
    // A falling T is a temperature, unless it falls as a clock would.
    const bool like_time = !spacing.descending || spacing.kind == Spacing::Kind::even ||
                           (spacing.kind == Spacing::Kind::gaps && column.name.size() > 1);
    if (says == NameSays::maybe_time && one_way && like_time) return true;
    const bool even = spacing.kind == Spacing::Kind::even || spacing.wraps;
    if (even && says != NameSays::nothing && !spacing.descending) return true;
    roles_.guessed = has_steps_of_axis(column, spacing);
    if (!roles_.guessed && !even && !column.turns_later) warn_of_possible_axis(c, spacing);
    return roles_.guessed;
  }

  void warn_of_possible_axis(std::size_t c, const Spacing& spacing) const {
    const bool gaps = spacing.kind == Spacing::Kind::gaps && !spacing.descending;
    if (spacing.onward < 1 || !options_.columns.empty() ||
        columns_[c].head.size() < (gaps ? suspect_rows_with_gaps : suspect_rows)) {
      return;
    }
    options_.warn(fmt::format(
        "{}: {} {}, but unevenly, so it is read as signal; if it is the axis use --time-column {}, "
        "else --time-column none",
        layout_.file, layout_.describe(c), spacing.descending ? "falls" : "rises", c + 1));
  }

  // A record number or a decimal year after the time, or the time after a counter.
  bool is_further_axis(const Column& column) const {
    const NameSays says = what_header_says(column);
    const Spacing spacing = measure_spacing(column.head);
    const bool even = spacing.kind == Spacing::Kind::even;
    if (!layout_.date_parts.empty() && is_decimal_year(column, columns_[*roles_.time])) return true;
    if (says == NameSays::maybe_time) return roles_.counter && even && !spacing.descending;
    if (says == NameSays::spectral) return roles_.counter && (even || spacing.smooth);
    if (says == NameSays::time && roles_.counter) return true;
    return (says == NameSays::time || says == NameSays::counter) &&
           spacing.onward >= onward_if_named;
  }

  // A timestamp to the right of the signals often says when the row reached the computer, not when
  // it was measured. A counter with a stated rate is preferred to it.
  void find_later_times() {
    const bool settled = roles_.time && (roles_.guessed || layout_.header.rate_hz);
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      const Column& column = columns_[c];
      const bool named = what_header_says(column) == NameSays::time && among(numeric_, c) &&
                         may_be_axis(c) && measure_spacing(column.head).onward >= onward_if_named;
      if (named) std::erase(numeric_, c);
      if (!settled && (named || column.holds == Column::Holds::timestamps)) set_axis(c, Axis::time);
    }
  }

  std::size_t count_time_cells(std::size_t c) const {
    if (c + 1 == columns_.size() || columns_[c].holds != Column::Holds::timestamps) return 1;
    const auto date = parse_timestamp(columns_[c].first_cell);
    const auto clock = parse_timestamp(columns_[c + 1].first_cell);
    if (!date) return std::clamp<std::size_t>(layout_.date_parts.size(), 1, columns_.size() - c);
    return clock && !date->has_clock && !clock->has_date ? 2 : 1;
  }

  // Some instruments write the time again before each channel.
  void drop_repeated_times() {
    const Column& time = columns_[*roles_.time];
    const std::size_t last = numeric_.empty() ? 0 : numeric_.back();
    std::erase_if(numeric_, [&](std::size_t c) {
      const bool alike =
          columns_[c].name == time.name || what_header_says(columns_[c]) == NameSays::time;
      return c > *roles_.time + 1 && c < last && alike && columns_[c].head == time.head;
    });
  }

  void choose_signals() {
    warn_of_interleaving();
    if (options_.columns.empty()) {
      roles_.signals = numeric_;
      std::erase_if(roles_.signals, [&](std::size_t c) {
        return c != numeric_.back() && is_identifier(columns_[c]);
      });
      warn_of_text_with_digits();
    }
    for (const std::size_t c : roles_.signals) {
      if (!columns_[c].doubt.empty()) options_.warn(columns_[c].doubt);
    }
    for (const std::size_t c : numeric_) {
      if (!options_.columns.empty() && !among(roles_.signals, c)) roles_.left_out.push_back(c);
    }
    if (roles_.signals.empty()) {
      fail("{}: has no column of numbers{}; check --delimiter and --time-column", layout_.file,
           roles_.time ? " but the time" : "");
    }
    if (roles_.signals.size() > limits::signal_channels && layout_.shape == Shape::columns) {
      fail(
          "{}: has more columns than the limit of {} channels; use --transpose, or pick some with "
          "--columns",
          layout_.file, limits::signal_channels);
    }
  }

  void warn_of_text_with_digits() const {
    const auto column = std::ranges::find(columns_, true, &Column::has_digits);
    if (column == columns_.end()) return;
    options_.warn(fmt::format(
        "{}: {} is left out, as most of it is not plain numbers; name the signals with --columns",
        layout_.file, layout_.describe(column - columns_.begin())));
  }

  void warn_of_interleaving() const {
    const auto column = std::ranges::find(columns_, true, &Column::labels_cycle);
    if (column == columns_.end()) return;
    options_.warn(fmt::format(
        "{}: the labels in {} take turns, but all rows are read as one series; if they are "
        "different signals, give each a column",
        layout_.file, layout_.describe(column - columns_.begin())));
  }

  const Layout& layout_;
  const std::vector<Column>& columns_;
  const ReadOptions& options_;
  std::vector<std::string> names_;
  std::vector<std::size_t> numeric_;  // without those found to be time or counters
  Roles roles_;
};

}  // namespace

bool Roles::holds_samples(std::size_t column) const {
  return column != names &&
         ((open_ended && column >= signals.back()) || std::ranges::binary_search(signals, column));
}

Roles assign_roles(const Layout& layout, const ReadOptions& options) {
  return RoleFinder(layout, options).find();
}

}  // namespace wavebank
