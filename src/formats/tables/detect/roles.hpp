#pragma once

#include <optional>
#include <vector>

#include "formats/tables/detect/layout.hpp"

namespace wavebank {

// What each column is for. Among several, a leading one is the axis if it holds dates or clock
// times, if its name says so, or, with a warning, if it rises or falls in even or slowly changing
// steps. A name such as t, x or n counts only if the column runs one way. A date and a clock time
// side by side are one time. A later column of dates, or one that is named as time and runs one
// way, is not a signal; it is the axis if no leading column is. A constant that is named as an
// identifier is not a signal either.
struct Roles {
  std::vector<std::size_t> signals;
  std::vector<std::size_t> left_out;  // the signals that --columns did not pick
  std::optional<std::size_t> time;    // the axis, which need not be a time
  bool counter = false;               // `time` only counts the rows
  bool timeless = false;  // `time` is another quantity, such as a wavenumber, and gives no rate
  bool guessed = false;   // `time` was chosen by its steps alone, not by its name
  std::size_t time_cells = 1;  // a date and a clock time, or year, month and so on, are several
  // Where samples run along the rows, `signals` are the columns that hold them, in order.
  std::optional<std::size_t> names;  // the column that names the rows
  bool open_ended = false;           // all columns after the last of `signals` hold samples too

  bool holds_samples(std::size_t column) const;
};

Roles assign_roles(const Layout& layout, const ReadOptions& options);

}  // namespace wavebank
