#pragma once

#include <string>

#include "formats/tables/table.hpp"

// A row that cannot be read as data is either an error or the start of a footer.
namespace wavebank {

// The message for a cell of `row` that cannot be used. `column` differs from `cell` only far along
// a lone row; `samples_above` tells whether the data might start further down.
std::string cell_fault(const Table& table, const Row& row, std::size_t cell, std::size_t column,
                       std::uint64_t samples_above);

// Reads to the end and returns true if `row` starts a footer, which has no data below it. It is a
// summary such as "Total", a ruled line, a sentence below several columns, or any words that stand
// `apart` after a blank line. One that could have been a sample gets a warning.
bool pass_footer(const Table& table, RowReader& rows, Row& row, bool apart, const Warn& warn);

}  // namespace wavebank
