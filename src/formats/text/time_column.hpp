#pragma once

#include <cstdint>
#include <string>

#include "formats/io/json.hpp"

namespace wavebank {

class TextOutput;

// How to write the times of a table again: row i stands at start + i * step.
struct TimeColumn {
  enum class Kind { number, counter, date };  // a clock time is a date whose format has no day

  std::string name;
  Kind kind = Kind::number;
  double start = 0;  // for a date, seconds since 1970 or since midnight, in its own time zone
  double step = 1;
  std::string unit = "s";  // of the step, and of a number; "" for a counter; a date has s or month
  int decimals = 0;        // that a number, or the seconds of a date, are rounded to
  std::string format;      // of a date: see dates.hpp
};

Json to_json(const TimeColumn& column);
// `where` names the file in messages.
TimeColumn time_column_from_json(const Json& json, const std::string& where);

// The name, with the unit added where a reader would otherwise take the times for seconds.
std::string heading(const TimeColumn& column);
// The cell of one row, in at most 15 digits: 0.3, never 0.30000000000000004.
void put_time(TextOutput& out, const TimeColumn& column, std::uint64_t row);

}  // namespace wavebank
