#pragma once

#include <vector>

#include "formats/signal.hpp"
#include "formats/tables/detect/preview.hpp"

namespace wavebank {

// The preview under the delimiter that makes the most rows into clean numbers: tab, semicolon, bar,
// comma, blanks or none, the earlier in a tie. The header or the digits decide whether lines
// such as 1,5 are one column or two. If neither does, they are two, with a warning.
Preview preview_by_best_delimiter(std::string_view text, Place start, const ReadOptions& options,
                                  const std::string& file);

// The decimal mark that more of the cells in these columns need. If all are like 1,234 it is the
// comma, unless that is the delimiter or a column has both 950 and 1,200.
char find_decimal(const std::vector<std::vector<std::string_view>>& columns, char delimiter,
                  const Warn& warn, const std::string& file);

}  // namespace wavebank
