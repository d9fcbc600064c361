#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "formats/tables/cells/rows.hpp"

// Texts whose header declares their extent, which is then not left to be guessed.
namespace wavebank {

// One signal, wrapped over lines of several numbers, as in PEER's strong-motion files.
struct WrappedRecord {
  Place data;
  std::uint64_t length = 0;  // as declared
  std::optional<double> rate_hz;
};

// A record has a header that states NPTS, the number of points, and does not have that many rows.
std::optional<WrappedRecord> find_wrapped_record(const Input& prepared, Place start);

// NOAA's climate indices state their first and last year, have a row for each, and end in notes
// that start with a number. For such a text, narrows `text` to the rows of the years, moves `place`
// to the first, and returns the line after the last.
std::optional<std::uint64_t> take_year_range(std::string_view& text, Place& place);

}  // namespace wavebank
