#pragma once

#include <optional>

#include "base/errors.hpp"
#include "formats/tables/detect/preview.hpp"

namespace wavebank {

// Where the data of a preview begin. The commonest pattern of numbers, dates and text is taken for
// that of the data. They begin at its first row, or above it for as long as rows look like data
// with a fault, so that a bad first row is reported and not skipped.
struct DataStart {
  std::size_t row = 0;      // the first row of data
  std::size_t typical = 0;  // the first of the commonest pattern
  // The columns in which that pattern has a number or a timestamp.
  std::vector<std::size_t> columns;
};

// Warns of a row that was taken for a header but could be data, and of the reverse. Rows that
// are `ragged` may differ in length.
std::optional<DataStart> find_data_start(const Preview& preview, bool ragged, const Warn& warn,
                                         const std::string& file);

// Whether the numbers in this row are the names of channels: x-axis,1,2 or ,0,1 or "1","2".
bool has_numbers_for_names(const PreviewRow& row, const PreviewRow& typical);

// Whether every cell in these columns is a unit or empty.
bool is_units_row(const Row& row, const std::vector<std::size_t>& columns);

}  // namespace wavebank
