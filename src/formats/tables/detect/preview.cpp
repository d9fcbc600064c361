#include "formats/tables/detect/preview.hpp"

#include <algorithm>
#include <cmath>

#include "base/words.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/vocabulary.hpp"
#include "formats/tables/time/dates.hpp"

namespace wavebank {
namespace {

// The weights of rows that are data only if the text has nothing better. Ten settings count as much
// as one row of data, and a plain number is preferred to a labelled one.
constexpr double weight_after_word = 0.1;    // "Gain,10"
constexpr double weight_with_label = 0.09;   // "Gain:10"
constexpr double weight_all_missing = 1e-4;  // "NaN,NaN"

bool is_damaged_number(std::string_view text) {
  if (text.starts_with('#')) return text.size() > 2 && text.find(' ') == text.npos;
  if (text == "*" || text.find_first_not_of('?') == text.npos) return true;
  // Without a sign or a decimal mark it may be a name, such as O1 or I2.
  if (text.find_first_of("+-.,") != text.npos && has_letters_for_digits(text)) return true;
  if (text.substr(0, 3) >= "０" && text.substr(0, 3) <= "９") return true;  // full-width digits
  if (is_one_of(lower_case(text), "err error overflow overload ovf over invalid")) return true;
  const std::size_t first_digit = std::ranges::find_if(text, is_digit) - text.begin();
  return first_digit < text.size() && text.find_first_not_of("+-.<>~(\"") == first_digit &&
         std::ranges::count_if(text, is_letter) <= 2;
}

}  // namespace

bool has_letters_for_digits(std::string_view text) {
  if (text.find_first_of("OolI") == text.npos || std::ranges::none_of(text, is_digit)) return false;
  std::string corrected(text);
  std::ranges::replace_if(corrected, [](char c) { return c == 'O' || c == 'o'; }, '0');
  std::ranges::replace_if(corrected, [](char c) { return c == 'l' || c == 'I'; }, '1');
  return parse_number(corrected, '.') || parse_number(corrected, ',');
}

CellKind kind_of(std::string_view text) {
  if (text.empty()) return CellKind::empty;
  for (const char decimal : {'.', ','}) {
    if (const auto value = parse_number(text, decimal)) {
      return std::isfinite(*value) ? CellKind::number : CellKind::missing;
    }
  }
  if (parse_timestamp(text)) return CellKind::timestamp;
  if (split_tagged(text, '.') || split_tagged(text, ',')) return CellKind::tagged;
  return is_damaged_number(text) ? CellKind::damaged : CellKind::word;
}

std::size_t PreviewRow::count(CellKind wanted) const { return std::ranges::count(kinds, wanted); }

std::size_t PreviewRow::lead() const {
  return std::ranges::find_if(kinds, [](CellKind k) { return k != CellKind::empty; }) -
         kinds.begin();
}

double PreviewRow::weight() const {
  if (count(CellKind::number) > 0)
    return kind(lead()) == CellKind::word ? weight_after_word : data_weight;
  if (count(CellKind::tagged) > 0)
    return is_letter((*this)[lead()][0]) ? weight_with_label : data_weight;
  return count(CellKind::missing) > 0 && count(CellKind::word) == 0 ? weight_all_missing : 0;
}

Preview take_preview(std::string_view text, Place start, char delimiter,
                     const MissingValues& missing) {
  constexpr std::size_t most_rows = 1000;
  constexpr std::size_t most_lines = 20 * most_rows;
  constexpr std::size_t most_cells = 1 << 16;
  Preview preview{delimiter};
  std::size_t rows = 0;
  std::size_t cells = 0;
  while (!text.empty() && rows < most_rows && cells < most_cells &&
         preview.rows.size() < most_lines) {
    PreviewRow& row = preview.rows.emplace_back();
    take_row(text, delimiter, start, row);
    if (!row.is_comment()) {
      for (const Cell& cell : row.cells) {
        row.kinds.push_back(missing.has_word(cell.text) ? CellKind::missing : kind_of(cell.text));
      }
    }
    rows += row.weight() > 0 ? 1 : 0;
    cells += row.cells.size();
    if (row.continues) break;
  }
  return preview;
}

}  // namespace wavebank
