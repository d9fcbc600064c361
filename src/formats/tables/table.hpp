#pragma once

#include "formats/tables/time/timestamp_column.hpp"
#include "io/spool.hpp"

namespace wavebank {

// A text and all that was decided about it.
struct Table {
  Input input;
  Layout layout;
  Roles roles;
  bool marked = false;  // it came with a byte-order mark, by which spreadsheets know Unicode
  // With no time column to show otherwise, --missing takes a blank row for a missing sample.
  bool blanks_are_gaps = false;
  mutable std::uint64_t repeated_header_line = 0;  // the first that rows() has met, or 0

  // Of a row from the start of the data to their end.
  bool holds_sample(const Row& row) const;
  // Where the header comes again between parts of the data, its rows pass for comments.
  RowReader rows() const {
    return {input, layout.data, layout.delimiter, [this](const Row& row) {
              const bool repeats = layout.header.has_row_like(row);
              if (repeats && repeated_header_line == 0) repeated_header_line = row.place.line;
              return repeats;
            }};
  }
};

// Parses the data into `spool`, a run for each signal and then one for the time, and returns the
// length. Comments are skipped, and so are blank rows, with a warning where they could be gaps. Any
// other row must be sound or start a footer. `moments` is null unless the time holds them.
std::uint64_t parse_table(const Table& table, MomentColumn* moments, const ReadOptions& options,
                          Spool& spool);

}  // namespace wavebank
