#pragma once

#include <cstdint>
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

// Which way the samples run.
enum class Shape {
  columns,  // each column is a signal
  rows,     // each row is one
  flat,     // the rows, end to end, are one
};

// How a text is laid out, as judged from its first thousand rows of numbers.
struct Layout {
  std::string file;
  char delimiter = ',';
  char decimal = '.';
  Shape shape = Shape::columns;
  Header header;
  Place data;
  std::uint64_t end_line = UINT64_MAX;  // the first below the data, where that is known
  std::optional<std::uint64_t> declared_length;
  std::size_t width = 0;  // of a typical row of data
  std::vector<Column> columns;
  std::vector<DatePart>
      date_parts;  // of the first columns of timestamps, if they hold one between them
  MissingValues missing;
  bool lone_row = false;       // the text has one row of data, which makes its shape `rows`
  bool double_spaced = false;  // a blank line follows every row, and is not a gap

  // The number in a cell of this column; NaN if the cell is empty or marked as missing.
  std::optional<double> number_in(std::string_view cell, std::size_t column) const;
  // "column 2 (volts)".
  std::string describe(std::size_t column) const;
};

// Heeds the options for tables, and a "sep=;" line.
Layout find_layout(const Input& prepared, const ReadOptions& options);

}  // namespace wavebank
