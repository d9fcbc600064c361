#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <wavebank/bank.hpp>

#include "base/errors.hpp"

namespace wavebank {

// The filters in plain text, in their order. Synthesis filters are those under a name such as `sf`.
struct TapTable {
  std::vector<Filter> analysis;
  std::vector<Filter> synthesis;
};

// Reads UTF-8 text with a column per filter, as papers, MATLAB, NumPy and spreadsheets print it.
// Whatever is left out or read in another way than that, `note` is told.
TapTable read_tap_table(std::string_view text, const std::string& file, const Warn& note);

}  // namespace wavebank
