#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "formats/missing_values.hpp"
#include "formats/tables/cells/rows.hpp"

// The first rows of a text, from which its layout is judged.
namespace wavebank {

enum class CellKind {
  empty,
  word,
  damaged,  // nearly a number: 1.2.3, 4x, O.5, #DIV/0!
  missing,
  number,  // with either decimal mark
  tagged,  // see TaggedNumber
  timestamp,
};
CellKind kind_of(std::string_view text);

// Whether the text would be a number if its letters O, l and I were the digits 0 and 1.
bool has_letters_for_digits(std::string_view text);

// The weight of a row that looks entirely like data.
inline constexpr double data_weight = 1;

struct PreviewRow : Row {
  std::vector<CellKind> kinds;  // none for a comment

  CellKind kind(std::size_t column) const {
    return column < kinds.size() ? kinds[column] : CellKind::empty;
  }
  std::size_t count(CellKind wanted) const;
  // The first cell that is not empty.
  std::size_t lead() const;
  bool is_filled() const { return lead() < kinds.size(); }
  // How much it looks like data, from 0 to data_weight. A setting such as "Gain,10" counts for
  // little.
  double weight() const;
};

struct Preview {
  char delimiter = no_delimiter;
  std::vector<PreviewRow> rows;
};

// Up to a thousand rows, and any comments between them. `text` is whole lines, and must outlive it.
Preview take_preview(std::string_view text, Place start, char delimiter,
                     const MissingValues& missing);

}  // namespace wavebank
