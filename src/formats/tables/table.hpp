#pragma once

#include "formats/tables/time/timestamp_column.hpp"
#include "io/spool.hpp"

namespace wavebank {

// A text and all that was decided about it.
struct Table {
  Input input;
  Layout layout;
  Roles roles;
  bool has_byte_order_mark = false;  // by which spreadsheets recognise Unicode
  // With no time column to show otherwise, --missing takes a blank row for a missing sample.
  bool blanks_are_gaps = false;
  mutable std::uint64_t repeated_header_line = 0;  // the first that rows() has met, or 0
  mutable std::uint64_t unfinished_line = 0;       // a half-written last line that was left out
  // Where each row is a signal, the line of each channel, and that of the axis if a row is one.
  std::vector<std::uint64_t> signal_lines;
  std::uint64_t axis_line = 0;

  // Whether a row between the start and the end of the data stands for a sample.
  bool holds_sample(const Row& row) const;
  // Reads from the start of the data. A header that is repeated among them counts as comments.
  RowReader rows() const { return rows(layout.data); }
  RowReader rows(Place start) const {
    return {input, start, layout.delimiter, [this](const Row& row) {
              const bool repeats = layout.header.has_row_like(row);
              if (repeats && repeated_header_line == 0) repeated_header_line = row.place.line;
              return repeats;
            }};
  }
};

// Parses the data into `spool`, a run for each signal and then one for the time, and returns the
// length. Comments are skipped, and so are blank rows, with a warning where they could be gaps. Any
// other row must be data or start a footer. `timestamps` is null if the times are plain numbers.
std::uint64_t parse_table(const Table& table, TimestampColumn* timestamps,
                          const ReadOptions& options, Spool& spool);

}  // namespace wavebank
