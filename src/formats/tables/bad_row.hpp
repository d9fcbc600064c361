#pragma once

#include <optional>
#include <string>

#include "formats/tables/table.hpp"

// A row that cannot be read as data is either an error or the start of a footer.
namespace wavebank {

// Whether a row that starts with this cell is a summary, such as "Total", or a ruled line.
bool is_summary(std::string_view cell);

// The message for a cell of `row` that cannot be used. `column` differs from `cell` only far along
// a very long row; `samples_above` tells whether the data might start further down.
std::string cell_fault(const Table& table, const Row& row, std::size_t cell, std::size_t column,
                       std::uint64_t samples_above, const ReadOptions& options);

[[noreturn]] void fail_too_wide(const std::string& file, std::uint64_t line);

// Warns, and returns true, if the cell was read as thousands but could have decimals.
bool warn_of_thousands(const Layout& layout, const Row& row, std::string_view cell, double value,
                       const ReadOptions& options);

// Whether the text stops in the middle of this row, as it does while a logger is writing: the line
// has no end, and lacks cells or the end of a number. `bad` is the column that could not be read.
bool is_half_written(const Table& table, const Row& row, std::optional<std::size_t> bad);

// Whether the row is short, in a table with no names, as the last line of a wrapped signal is.
bool may_end_wrapped_signal(const Table& table, const Row& row);

// The message for a last row of which one or both of those hold.
std::string last_row_message(const Table& table, const Row& row, bool half_written, bool wrapped);

// Reads to the end and returns true if `row` starts a footer, which has no data below it. It is a
// summary such as "Total", a ruled line, a sentence below several columns, or any words that stand
// `apart` after a blank line. One that could have been a sample gets a warning.
bool pass_footer(const Table& table, RowReader& rows, Row& row, bool apart, const Warn& warn);

}  // namespace wavebank
