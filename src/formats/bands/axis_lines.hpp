#pragma once

#include <string>

#include "formats/tables/cells/rows.hpp"
#include "formats/tables/time/listed_axis.hpp"

// A listed axis as text: for each row a line such as "#axis 17 2024-01-24". Each is a comment, is
// one cell that a spreadsheet leaves alone, and may be sorted away from the others.
namespace wavebank {

bool is_axis_line(std::string_view line);
void write_axis_lines(const File& out, const ListedAxis& axis);

// Gives the signal's axis the rows in these lines, and passes over all other lines.
void read_axis_lines(const Input& prepared, SignalInfo& signal, const Warn& warn);

}  // namespace wavebank
