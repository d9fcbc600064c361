#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/tables/detect/data_start.hpp"

namespace wavebank {

// What the rows above the data say. The names are the nearest row that has a word over every column
// of data and is not a row of units; it may be a comment, or have a delimiter of its own. A row
// whose key says that it names the channels may stand anywhere above.
struct Header {
  std::vector<std::string> names, units;  // by column; may be shorter than a row
  std::uint64_t names_line = 0;           // 0 if there are none
  bool names_aligned = true;              // their line splits into the same columns as the data
  std::optional<double> rate_hz;          // from a setting above the data or beside them
  std::vector<std::string> keys;  // the first word of each row; none if the data start with words
  // Of a transposed table, the nearest full row above the data. It may hold an axis.
  std::vector<std::string> top_row;
  Place top_place;

  // Whether this row, from among the data, starts as a row of the header does. Names must match
  // in full, or it is another table.
  bool has_row_like(const Row& row) const;
};

Header read_header(const Preview& preview, const DataStart& start, char decimal);
void read_top_row(const Preview& preview, const DataStart& start, Header& header);

}  // namespace wavebank
