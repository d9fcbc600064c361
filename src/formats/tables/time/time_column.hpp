#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "formats/signal.hpp"
#include "io/json.hpp"

namespace wavebank {

class TextOutput;

Json to_json(const TimeColumn& column);
// `where` names the file in messages.
TimeColumn time_column_from_json(const Json& json, const std::string& where);

// The name, with the unit added where a reader would otherwise take the times for seconds.
std::string heading(const TimeColumn& column);
// The axis of rows 0, n, 2n and so on.
TimeColumn every_nth_row(TimeColumn column, std::uint64_t n);
// What a row stands for, counted as `start` is: NaN if its cell is empty, and nothing for the
// listed axis of stored bands, which is only text.
std::optional<double> axis_value(const TimeColumn& column, std::uint64_t row);
// start + row * step, in the calendar if the steps are months.
double even_time(const TimeColumn& column, std::uint64_t row);
// That as a cell, in at most 15 digits: 0.3, never 0.30000000000000004.
void put_time(TextOutput& out, const TimeColumn& column, std::uint64_t row);

}  // namespace wavebank
