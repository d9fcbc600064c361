#pragma once

#include <cstdint>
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
// start + row * step, in the calendar if the steps are months.
double even_time(const TimeColumn& column, std::uint64_t row);
// That as a cell, in at most 15 digits: 0.3, never 0.30000000000000004.
void put_time(TextOutput& out, const TimeColumn& column, std::uint64_t row);

}  // namespace wavebank
