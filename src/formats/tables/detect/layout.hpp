#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/signal.hpp"
#include "formats/tables/detect/header.hpp"
#include "formats/tables/time/dates.hpp"

namespace wavebank {

struct Column {
  enum class Holds { nothing, text, numbers, timestamps };

  Holds holds = Holds::nothing;
  std::string name, unit;     // from the header, or ""
  std::string label, suffix;  // the text around each of its numbers; see TaggedNumber
  std::string first_cell;
  bool quoted = false;        // the first cell is in quotes
  bool has_digits = false;    // it holds text, some of which looks like numbers
  bool labels_cycle = false;  // it holds a few labels, over and over in the same order
  bool multiplied = false;    // its suffixes K, M, B and T stand for powers of a thousand
  bool turns_later = false;   // its first numbers run one way, but not all do
  std::size_t decimals = 0;   // that its first numbers are all written with; 0 if they differ
  std::string doubt;          // a warning to give if it is read as a signal
  std::vector<double> head;   // its first numbers

  bool is_constant() const;
};

// How a text is laid out, as judged from its first thousand rows of numbers.
struct Layout {
  std::string file;
  char delimiter = ',';
  char decimal = '.';
  Header header;
  Place data;
  std::vector<Column> columns;
  std::vector<DatePart>
      date_parts;  // of the first columns of timestamps, if they hold one between them
  MissingValues missing;
  bool lone_row = false;       // the signal runs along the one row of data
  bool double_spaced = false;  // a blank line follows every row, and is not a gap

  // The number in a cell of this column; NaN if the cell is empty or marked as missing.
  std::optional<double> number_in(std::string_view cell, std::size_t column) const;
  // "column 2 (volts)".
  std::string describe(std::size_t column) const;
};

// Heeds the delimiter, the decimal mark and the rows to skip in `options`, and a "sep=;" line.
Layout find_layout(const Input& prepared, const ReadOptions& options);

}  // namespace wavebank
