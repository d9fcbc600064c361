#pragma once

#include <memory>

#include "formats/tables/table.hpp"

// Tables whose samples run along the rows. Either each row is a signal, as with --transpose and in
// a text of one row, or all rows together are one, as with --flatten and in a wrapped record.
namespace wavebank {

// The rows from the start of the data, each in one piece or, if it is very long, in several.
class RowPieces {
 public:
  explicit RowPieces(const Table& table) : table_(table), rows_(table.rows()) {}

  // False at the end of the text.
  bool next();
  // Whether the piece is a comment, a blank row or a note below the data.
  bool is_other() const;
  bool starts_row() const { return first_column == 0; }
  // How many cells of the piece count. Empty ones at the end of a row do not.
  std::size_t size() const { return row.continues ? row.cells.size() : row.width(); }
  RowReader& reader() { return rows_; }

  Row row;
  std::size_t first_column = 0;  // that of the piece's first cell

 private:
  const Table& table_;
  RowReader rows_;
};

std::unique_ptr<SignalReader> read_along_rows(Table table, const ReadOptions& options);

}  // namespace wavebank
