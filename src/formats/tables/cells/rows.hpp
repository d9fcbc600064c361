#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "base/buffer.hpp"
#include "io/input.hpp"

namespace wavebank {

// The delimiter of a text with one cell on each line. (A space stands for any run of blanks.)
inline constexpr char no_delimiter = '\n';

struct Place {
  std::uint64_t offset = 0;
  std::uint64_t line = 1;
};

struct Cell {
  std::string_view typed;  // all that stands between the delimiters
  std::string_view text;   // without the blanks and the quotes around it
  bool quoted = false;

  // The text in UTF-8, with doubled quotes made single.
  std::string content() const;
};

struct Row {
  Place place;
  std::string_view typed;  // with its line end
  std::vector<Cell> cells;
  bool continues = false;       // the line is too long for one Row, and goes on in the next
  bool repeats_header = false;  // it stands among the data, and is skipped like a comment

  // The text of a cell; "" past the end of the row.
  std::string_view operator[](std::size_t column) const {
    return column < cells.size() ? cells[column].text : std::string_view();
  }
  // The number of cells, not counting empty ones at the end.
  std::size_t width() const;
  bool is_blank() const { return width() == 0; }
  // Whether the text ends before the line does.
  bool lacks_line_end() const {
    return !continues && typed.find_last_of("\r\n\x1A") != typed.size() - 1;
  }
  // Whether the row is just "", which is how a table of one column spells an empty cell.
  bool is_empty_cell() const { return cells.size() == 1 && cells[0].quoted && is_blank(); }
  // Whether it starts with #, %, // or !, or with a semicolon and a word; #N/A and the like are
  // values.
  bool is_comment() const;
};

// Moves the first row of `text` into `row`, and `place` past it. A line ends in LF, CR LF or CR. A
// quote opens a cell only if another closes it.
void take_row(std::string_view& text, char delimiter, Place& place, Row& row);

// Splits cells such as .1234E-02-.5678E-02, where Fortran left no room for a blank before a sign.
void split_joined_numbers(Row& row);

// The input as a RowReader needs it: seekable, in UTF-8 or a code page, and past any byte-order
// mark. Refuses what is not text.
Input prepared_text(Input input);

// Rows of a prepared input, in constant memory. Several may read one input.
class RowReader {
 public:
  using RepeatsHeader = std::function<bool(const Row&)>;

  RowReader(const Input& input, Place start, char delimiter,
            RepeatsHeader repeats_header = nullptr);

  // False at the end. The row is valid until the next call.
  bool next(Row& row);
  // The next line with its end, whatever quotes it has; "" at the end.
  std::string_view next_line();

  // For a caller that parses simple lines by itself: the buffered bytes, and a way to consume them.
  std::string_view ahead();
  void pass(std::size_t bytes, std::uint64_t lines);
  Place place() const { return place_; }

 private:
  const Input& input_;
  char delimiter_;
  RepeatsHeader repeats_header_;
  Place place_;
  Buffer<char> bytes_;
  std::string_view ahead_;
  bool at_end_ = false;
};

// Refuses a row with a cell past the limit.
void check_cell_sizes(const Row& row, const std::string& file);

// The start of a cell or a line, fit to stand in a message.
std::string excerpt(std::string_view text);

}  // namespace wavebank
