#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// A workbook stores a date as a number of days. Only the cell's number format says that it is one.
namespace wavebank {

enum class Shows : std::uint8_t { number, date, clock, date_and_clock, duration };

// Of a format that every workbook knows by its number.
Shows built_in_format_shows(std::uint64_t id);
// Of a format such as "0.00", "mmm\-yyyy" or "[h]:mm:ss".
Shows format_code_shows(std::string_view code);

// The date or time as ISO 8601 writes it, to the millisecond; nothing if the number can be none.
std::optional<std::string> cell_date_text(double days, Shows shows, bool from_1904);

}  // namespace wavebank
