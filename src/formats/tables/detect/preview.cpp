#include "formats/tables/detect/preview.hpp"

#include <algorithm>
#include <cmath>

#include "base/words.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/vocabulary.hpp"
#include "formats/tables/time/dates.hpp"

namespace wavebank {
namespace {

bool is_damaged_number(std::string_view text) {
  if (text.starts_with('#')) return text.size() > 2 && text.find(' ') == text.npos;
  if (text.size() <= 16 && text.find_first_not_of("*?") == text.npos) return true;  // from Fortran
  if (text.substr(0, 3) >= "０" && text.substr(0, 3) <= "９") return true;
  if (is_one_of(lower_case(text), "err error overflow overload ovf over invalid")) return true;
  const std::size_t first_digit = std::ranges::find_if(text, is_digit) - text.begin();
  return first_digit < text.size() && text.find_first_not_of("+-.<>~(\"") == first_digit &&
         std::ranges::count_if(text, is_letter) <= 2;
}

}  // namespace

CellKind kind_of(std::string_view text) {
  if (text.empty()) return CellKind::empty;
  for (const char decimal : {'.', ','}) {
    if (const auto value = parse_number(text, decimal)) {
      return std::isfinite(*value) ? CellKind::number : CellKind::missing;
    }
  }
  if (parse_moment(text)) return CellKind::moment;
  if (split_tagged(text, '.') || split_tagged(text, ',')) return CellKind::tagged;
  return is_damaged_number(text) ? CellKind::damaged : CellKind::word;
}

std::size_t SampleRow::count(CellKind wanted) const { return std::ranges::count(kinds, wanted); }

std::size_t SampleRow::lead() const {
  return std::ranges::find_if(kinds, [](CellKind k) { return k != CellKind::empty; }) -
         kinds.begin();
}

double SampleRow::weight() const {
  if (count(CellKind::number) > 0) return kind(lead()) == CellKind::word ? 0.1 : 1;
  if (count(CellKind::tagged) > 0) return is_letter((*this)[lead()][0]) ? 0.09 : 1;
  return count(CellKind::missing) > 0 && count(CellKind::word) == 0 ? 1e-4 : 0;
}

Sample take_sample(std::string_view text, Place start, char delimiter) {
  constexpr std::size_t most_rows = 1000;
  constexpr std::size_t most_lines = 20 * most_rows;
  constexpr std::size_t most_cells = 1 << 16;
  Sample sample{delimiter};
  std::size_t rows = 0;
  std::size_t cells = 0;
  while (!text.empty() && rows < most_rows && cells < most_cells &&
         sample.rows.size() < most_lines) {
    SampleRow& row = sample.rows.emplace_back();
    take_row(text, delimiter, start, row);
    if (!row.is_comment()) {
      for (const Cell& cell : row.cells) row.kinds.push_back(kind_of(cell.text));
    }
    rows += row.weight() > 0 ? 1 : 0;
    cells += row.cells.size();
    if (row.continues) break;
  }
  return sample;
}

}  // namespace wavebank
