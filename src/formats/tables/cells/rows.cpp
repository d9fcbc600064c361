#include "formats/tables/cells/rows.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/vocabulary.hpp"
#include "io/encoding.hpp"

namespace wavebank {
namespace {

// A row with more bytes or cells than this is handed out in pieces: see Row::continues.
constexpr std::size_t piece_bytes = std::size_t{512} << 10;
constexpr std::size_t piece_cells = 2 * limits::signal_channels + 16;
constexpr std::size_t lookahead_bytes = piece_bytes + 2 * limits::field_bytes;

bool ends_line(char c) { return c == '\n' || c == '\r'; }

bool ends_cell(char c, char delimiter) {
  return c == delimiter || ends_line(c) || (delimiter == ' ' && c == '\t');
}

std::size_t skip_blanks(std::string_view text, std::size_t at, char except) {
  while (at < text.size() && (text[at] == ' ' || text[at] == '\t') && text[at] != except) ++at;
  return at;
}

// Fills in the cell if `text` starts with one in quotes.
bool read_quoted(std::string_view text, char delimiter, Cell& cell) {
  const std::size_t open = skip_blanks(text, 0, delimiter);
  if (open == text.size() || text[open] != '"') return false;
  std::size_t close = text.find('"', open + 1);
  while (close != text.npos && text.substr(close).starts_with("\"\"")) {
    close = text.find('"', close + 2);
  }
  if (close == text.npos) return false;
  const std::size_t end = delimiter == ' ' ? close + 1 : skip_blanks(text, close + 1, delimiter);
  if (end < text.size() && !ends_cell(text[end], delimiter)) return false;
  cell = {text.substr(0, end), trimmed(text.substr(open + 1, close - open - 1)), true};
  return true;
}

void read_bare(std::string_view text, char delimiter, Cell& cell) {
  const auto* end = std::ranges::find_if(text, [=](char c) { return ends_cell(c, delimiter); });
  cell.typed = {text.begin(), end};
  cell.text = trimmed(cell.typed);
  if (cell.text.size() > 1 && cell.text.front() == '\'' && cell.text.back() == '\'' &&
      cell.text.find_first_of("=+@#'", 1) > 1) {
    cell.text = trimmed(cell.text.substr(1, cell.text.size() - 2));
  }
}

// Serial monitors put "12:00:00.000 -> " before each line, whatever its delimiter. Ends the cell
// before such an arrow, and returns the size of the arrow or 0.
std::size_t cut_at_arrow(Cell& cell) {
  constexpr std::string_view arrow = " -> ";
  if (cell.typed.size() < 9 || cell.typed[2] != ':' || !is_digit(cell.typed[0])) return 0;
  const std::size_t at = cell.typed.find(arrow);
  if (at == arrow.npos) return 0;
  cell.text = cell.typed = cell.typed.substr(0, at);
  return arrow.size();
}

// CR CR LF is what Windows makes of CR LF in a file opened as text.
std::size_t line_end_size(std::string_view text) {
  if (text.starts_with("\r\r\n")) return 3;
  return text.starts_with("\r\n") ? 2 : std::min<std::size_t>(text.size(), 1);
}

bool is_control(char c) { return (c & 0xE0) == 0 && (c < '\t' || c > '\r') && c != '\x1A'; }

}  // namespace

std::string Cell::content() const {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); i += quoted && text[i] == '"' ? 2 : 1) plain += text[i];
  return valid_utf8(plain);
}

std::size_t Row::width() const {
  std::size_t count = cells.size();
  while (count > 0 && cells[count - 1].text.empty()) --count;
  return count;
}

bool Row::is_comment() const {
  if (repeats_header) return true;
  if (!typed.empty() && (is_digit(typed[0]) || typed[0] == '-')) return false;
  const std::string_view first = (*this)[0];
  if (first.empty()) return (*this)[1].starts_with('#') && (*this)[1].find('=') != first.npos;
  if (first.starts_with('#')) {
    const bool fault = first.size() > 2 && is_letter(first[1]) && first.find(' ') == first.npos &&
                       (first.ends_with('!') || first.ends_with('?'));
    const bool overflow = first.size() > 2 && width() > 1 &&
                          first.find_first_not_of('#') == first.npos &&
                          parse_number((*this)[1], '.');
    return !fault && !overflow && !parse_number(first, '.') &&
           !is_one_of(first, "#ERROR #NaN #INF");
  }
  if (cells[0].quoted) return false;
  return first.find_first_of("%!;") == 0 || first.starts_with("//");
}

void take_row(std::string_view& text, char delimiter, Place& place, Row& row) {
  row.place = place;
  row.cells.clear();
  row.continues = false;
  std::size_t at = delimiter == ' ' ? skip_blanks(text.substr(0, piece_bytes), 0, 0) : 0;
  for (;;) {
    const std::string_view window = text.substr(at, limits::field_bytes + 1);
    Cell& cell = row.cells.emplace_back();
    if (read_quoted(window, delimiter, cell)) {
      place.line += std::ranges::count(cell.typed, '\n');
    } else {
      read_bare(window, delimiter, cell);
    }
    const std::size_t arrow = at == 0 && delimiter != no_delimiter ? cut_at_arrow(cell) : 0;
    at += cell.typed.size() + arrow;
    if (arrow > 0) continue;
    if (delimiter == ' ') at = skip_blanks(text.substr(0, at + limits::field_bytes / 2), at, 0);
    if (at == text.size() || ends_line(text[at])) {
      at += line_end_size(text.substr(at));
      ++place.line;
      break;
    }
    if (delimiter != ' ' && text[at] == delimiter) ++at;
    row.continues = at >= piece_bytes || row.cells.size() == piece_cells ||
                    cell.typed.size() > limits::field_bytes;
    if (row.continues) break;
  }
  row.typed = text.substr(0, at);
  if (row.typed == "\x1A") row.cells[0].text = {};  // the end mark of DOS
  text.remove_prefix(at);
  place.offset += at;
}

void split_joined_numbers(Row& row) {
  for (std::size_t c = 0; c < row.cells.size(); ++c) {
    const std::string_view text = row.cells[c].typed;
    std::size_t sign = text.find('-', 1);
    while (sign != text.npos && !is_digit(text[sign - 1])) sign = text.find('-', sign + 1);
    if (sign == text.npos) continue;
    // Each part has a point, which those of a date and of 0.123-100 have not.
    const std::string_view first = text.substr(0, sign);
    const std::string_view rest = text.substr(sign);
    if (first.find('.') == first.npos || rest.find('.') == rest.npos || !parse_number(first, '.'))
      continue;
    row.cells[c] = {rest, rest};
    row.cells.insert(row.cells.begin() + c, {first, first});
  }
}

Input prepared_text(Input input) {
  input = narrowed(std::move(input));
  // Serial logs hold a few stray control bytes; random binary data hold about 10%.
  constexpr double most_control_share = 0.02;
  const std::string_view start = input.peek(4096);
  if (std::ranges::count_if(start, is_control) > most_control_share * start.size()) {
    fail("{}: is not text, audio or an array; export it as CSV, or for bare samples use --from raw",
         input.name());
  }
  input.make_seekable();
  return input;
}

RowReader::RowReader(const Input& input, Place start, char delimiter, RepeatsHeader repeats_header)
    : input_(input),
      delimiter_(delimiter),
      repeats_header_(std::move(repeats_header)),
      place_(start),
      bytes_(std::min<std::uint64_t>(3 * lookahead_bytes, input.size() + 1)) {}

std::string_view RowReader::ahead() {
  if (ahead_.size() < lookahead_bytes && !at_end_) {
    const std::size_t kept = ahead_.size();
    if (kept > 0) std::memmove(bytes_.data(), ahead_.data(), kept);
    const std::size_t got =
        input_.file().read_at(place_.offset + kept, std::span(bytes_).subspan(kept));
    ahead_ = {bytes_.data(), kept + got};
    at_end_ = ahead_.size() < bytes_.size();
  }
  return ahead_;
}

void RowReader::pass(std::size_t bytes, std::uint64_t lines) {
  ahead_.remove_prefix(bytes);
  place_.offset += bytes;
  place_.line += lines;
}

bool RowReader::next(Row& row) {
  if (ahead().empty()) return false;
  take_row(ahead_, delimiter_, place_, row);
  if (row.typed.size() > limits::field_bytes) check_cell_sizes(row, input_.name());
  row.repeats_header = repeats_header_ && repeats_header_(row);
  return true;
}

std::string_view RowReader::next_line() {
  const std::string_view text = ahead();
  const std::size_t end = std::ranges::find_if(text, ends_line) - text.begin();
  if (end > piece_bytes) {
    fail("{}:{}: the line is longer than the limit of {} KiB; remove it", input_.name(),
         place_.line, piece_bytes >> 10);
  }
  const std::string_view line = text.substr(0, end + line_end_size(text.substr(end)));
  pass(line.size(), 1);
  return line;
}

void check_cell_sizes(const Row& row, const std::string& file) {
  for (const Cell& cell : row.cells) {
    if (cell.typed.size() <= limits::field_bytes) continue;
    fail("{}:{}: a field is longer than the limit of {} KiB; shorten it, or set --delimiter", file,
         row.place.line, limits::field_bytes >> 10);
  }
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t most = 40;
  text = trimmed(text.substr(0, text.find_last_not_of("\r\n") + 1));
  std::string shown = valid_utf8(text.substr(0, limits::field_bytes));
  if (shown.size() > most) {
    std::size_t cut = most;
    while ((shown[cut] & 0xC0) == 0x80) --cut;
    shown.resize(cut);
    shown += "...";
  }
  std::ranges::replace_if(shown, [](char c) { return (c & 0xE0) == 0; }, ' ');
  return shown;
}

}  // namespace wavebank
