#pragma once

#include "formats/io/spool.hpp"
#include "formats/text/moment_column.hpp"

namespace wavebank {

// A text and all that was decided about it.
struct Table {
  Input input;
  Layout layout;
  Roles roles;
  bool marked = false;  // it came with a byte-order mark, by which spreadsheets know Unicode
  // With no time column to show otherwise, --missing takes a blank row for a missing sample.
  bool blanks_are_gaps = false;

  // Of a row from the start of the data to their end.
  bool holds_sample(const Row& row) const;
  RowReader rows() const { return {input, layout.data, layout.delimiter}; }
};

// Parses the data into `spool`, a run for each signal and then one for the time, and returns the
// length. Comments are skipped, and so are blank rows, with a warning where they could be gaps. Any
// other row must be sound or start a footer. `moments` is null unless the time holds them.
std::uint64_t parse_table(const Table& table, MomentColumn* moments, const ReadOptions& options,
                          Spool& spool);

}  // namespace wavebank
