#include "formats/tables/rewriter.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/words.hpp"
#include "formats/tables/along_rows.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/cells/text_output.hpp"

namespace wavebank {
namespace {

// Semicolons are what a .csv has where the comma is the decimal mark, so they stay.
char output_delimiter(char typed, std::optional<char> wanted) {
  const bool stays = !wanted || typed == no_delimiter || (wanted == ',' && typed == ';');
  return stays ? typed : *wanted;
}

// Among the data, a cell such as "-5 or so" is left as it is, since it calls nothing.
bool looks_like_formula(std::string_view text, bool in_data) {
  if (text.find_first_of("=@+-") != 0) return false;
  if (std::ranges::none_of(text, [](char c) { return is_letter(c) || is_digit(c); })) return false;
  const CellKind kind = kind_of(text);
  return kind == CellKind::word || (kind == CellKind::damaged && !in_data);
}

// Writes the rows of a table again, cell by cell.
class TableCopier {
 public:
  TableCopier(const Table& table, const File& out, const RewriteStyle& style)
      : table_(table),
        layout_(table.layout),
        delimiter_(output_delimiter(layout_.delimiter, style.delimiter)),
        converts_(delimiter_ != layout_.delimiter),
        out_(out, delimiter_),
        dropped_(layout_.columns.size()) {
    for (const std::size_t c : table.roles.left_out) dropped_[c] = !style.keep_columns;
    copy_header();
  }

  // `sample_in(column)` gives the new value of a cell, or nothing for one that is copied. The row
  // is filled up to `needed` cells.
  template <class SampleIn>
  void put_data(const Row& row, std::size_t first_column, std::size_t needed, SampleIn sample_in) {
    put_cells(row, first_column, needed, true, [&](const Cell& cell, std::size_t column) {
      if (const std::optional<double> value = sample_in(column)) {
        put_sample(cell, *value,
                   column < layout_.columns.size() && layout_.columns[column].multiplied);
      } else {
        copy_cell(cell, true);
      }
    });
  }

  // For a row that holds no samples. Units and totals lose the same columns as the data.
  void put_other(const Row& row, bool may_drop = true) {
    const bool remark = row.is_comment() && !row.repeats_header && row[0] != "#";
    const bool prose = layout_.delimiter == ' ' && row.width() != layout_.width;
    if (converts_ && (remark || prose) && !row.continues) {
      // It stays one cell. A comment must keep its mark first, so it is never put in quotes.
      const std::string_view line = row.typed.substr(0, row.typed.size() - line_end(row).size());
      if (row.is_comment()) {
        out_.put(line);
      } else {
        copy_cell({line, trimmed(line)}, false);
      }
      out_.put(line_end(row));
      return;
    }
    const bool drops =
        may_drop && !remark && !row.continues && row.width() > table_.roles.signals.front();
    put_cells(row, 0, 0, drops, [&](const Cell& cell, std::size_t) { copy_cell(cell, false); });
  }

  void flush() { out_.flush(); }

 private:
  static std::string_view line_end(const Row& row) {
    return row.typed.substr(row.typed.find_last_not_of("\r\n") + 1);
  }

  bool is_dropped(std::size_t column) const { return column < dropped_.size() && dropped_[column]; }

  void copy_header() {
    if (table_.has_byte_order_mark) out_.put("\xEF\xBB\xBF");
    const std::uint64_t names_line = layout_.header.names_line;
    const bool changes = converts_ || std::ranges::count(dropped_, true) > 0;
    RowReader rows(table_.input, {table_.input.position()}, layout_.delimiter);
    for (Row row; rows.next(row) && row.place.offset < layout_.data.offset;) {
      if (converts_ && lower_case(row.typed.substr(0, 4)) == "sep=") continue;
      if (row.place.line != names_line) {
        put_other(row, names_line > 0 && row.place.line > names_line);
      } else if (changes && !layout_.header.names_aligned) {
        put_kept_names(row);
      } else {
        put_cells(row, 0, 0, true, [&](const Cell& cell, std::size_t) { copy_cell(cell, false); });
      }
    }
  }

  void put_kept_names(const Row& row) {
    if (row.is_comment() && !converts_) out_.put("# ");
    bool first = true;
    for (std::size_t c = 0; c < layout_.header.names.size(); ++c) {
      if (is_dropped(c)) continue;
      if (!std::exchange(first, false)) out_.put_delimiter();
      out_.put_name(layout_.header.names[c]);
    }
    out_.put(line_end(row));
  }

  // Keeps what stands between the cells and after them, unless the delimiter changes.
  template <class PutCell>
  void put_cells(const Row& row, std::size_t first_column, std::size_t needed, bool drops,
                 PutCell put_cell) {
    const char* end = row.typed.begin();  // of the cell before
    bool first = true;
    for (std::size_t i = 0; i < std::max(row.cells.size(), needed); ++i) {
      const Cell cell = i < row.cells.size() ? row.cells[i] : Cell{};
      std::string_view gap;
      if (i < row.cells.size()) gap = {std::exchange(end, cell.typed.end()), cell.typed.begin()};
      if (drops && is_dropped(first_column + i)) continue;
      if (std::exchange(first, false)) {
        if (i == 0 && !converts_) out_.put(gap);
      } else if (converts_ || gap.empty()) {
        out_.put_delimiter();
      } else {
        out_.put(gap);
      }
      put_cell(cell, first_column + i);
    }
    if (!converts_) {
      out_.put({end, row.typed.end()});
    } else if (row.continues) {
      out_.put_delimiter();
    } else {
      out_.put(line_end(row));
    }
  }

  void copy_cell(const Cell& cell, bool in_data) {
    // No spreadsheet splits a line at its blanks unasked.
    const bool escape = delimiter_ != ' ' && looks_like_formula(cell.text, in_data);
    if (converts_ && !escape && layout_.decimal == ',' &&
        (parse_number(cell.text, ',') || split_tagged(cell.text, ','))) {
      std::string number(cell.text);
      if (std::ranges::any_of(number, is_digit)) std::erase(number, '.');
      std::ranges::replace(number, ',', '.');
      out_.put(number);
    } else if (converts_ && !cell.quoted) {
      out_.put_cell(std::string(escape ? "'" : "").append(cell.text));
    } else {
      const std::string_view typed = converts_ ? trimmed(cell.typed) : cell.typed;
      const std::size_t before_text = escape ? cell.text.begin() - typed.begin() : 0;
      out_.put(typed.substr(0, before_text));
      if (escape) out_.put('\'');
      out_.put(typed.substr(before_text));
    }
  }

  // Keeps the label and the unit around the number, and the blanks and the quotes around those. The
  // value has been multiplied by any suffix such as K, so that is left out.
  void put_sample(const Cell& cell, double value, bool multiplied) {
    const bool tags =
        !cell.text.empty() && !(is_digit(cell.text.front()) && is_digit(cell.text.back()));
    const auto tagged = tags ? split_tagged(cell.text, layout_.decimal) : std::nullopt;
    std::string_view old = tagged ? tagged->number : cell.text;
    if (tagged && multiplied && power_of_suffix(tagged->unit)) old = {old.begin(), cell.text.end()};
    const std::string_view whole = converts_ ? cell.text : cell.typed;
    const char decimal = converts_ ? '.' : layout_.decimal;
    const bool quote = decimal == delimiter_ && (!cell.quoted || old.empty());
    if (quote) out_.put('"');
    if (!old.empty()) out_.put({whole.begin(), old.begin()});
    out_.put_number(value, false, decimal);
    if (!old.empty()) out_.put({old.end(), whole.end()});
    if (quote) out_.put('"');
  }

  const Table& table_;
  const Layout& layout_;
  char delimiter_;
  bool converts_;
  TextOutput out_;
  std::vector<bool> dropped_;  // by column
};

// For a table that has a row for each sample.
class ColumnRewriter final : public SignalWriter {
 public:
  ColumnRewriter(const Table& table, const File& out, const RewriteStyle& style)
      : table_(table),
        copier_(table, out, style),
        rows_(table.rows()),
        channel_of_(std::ranges::max(table.roles.signals) + 1) {
    for (std::size_t i = 0; i < table.roles.signals.size(); ++i)
      channel_of_[table.roles.signals[i]] = i;
  }

  void write(const Frames& frames) override {
    for (std::size_t i = 0; i < frame_count(frames); ++i) {
      while (next_row() && !table_.holds_sample(row_)) copier_.put_other(row_);
      copier_.put_data(row_, 0, channel_of_.size(), [&](std::size_t c) {
        const bool is_signal = c < channel_of_.size() && channel_of_[c];
        return is_signal ? std::optional(frames[*channel_of_[c]][i]) : std::nullopt;
      });
    }
  }

  void finish() override {
    while (rows_.next(row_)) {
      if (row_.place.line != table_.unfinished_line) copier_.put_other(row_);
    }
    copier_.flush();
  }

 private:
  bool next_row() {
    if (rows_.next(row_)) return true;
    fail("{}: changed while it was read; try again", table_.layout.file);
  }

  const Table& table_;
  TableCopier copier_;
  RowReader rows_;
  Row row_;
  std::vector<std::optional<std::size_t>> channel_of_;  // by column
};

// For a table whose samples run along its rows. They wait in a spool, since a row needs all of one
// channel before the next row needs any of another.
class RowRewriter final : public SignalWriter {
 public:
  RowRewriter(const Table& table, const File& out, const RewriteStyle& style)
      : table_(table),
        keeps_rows_(style.keep_columns),
        copier_(table, out, style),
        spool_(std::max<std::size_t>(table.signal_lines.size(), 1)) {}

  void write(const Frames& frames) override {
    for (std::size_t c = 0; c < frames.size(); ++c) spool_.write(c, length_, frames[c]);
    length_ += frame_count(frames);
  }

  void finish() override {
    std::map<std::uint64_t, std::size_t> channel_of_line;
    for (std::size_t c = 0; c < table_.signal_lines.size(); ++c)
      channel_of_line[table_.signal_lines[c]] = c;
    bool has_samples = true;
    bool is_kept = true;
    for (RowPieces pieces(table_); pieces.next();) {
      if (pieces.is_other()) {
        copier_.put_other(pieces.row);
        continue;
      }
      if (pieces.starts_row() && table_.layout.shape == Shape::rows) {
        const auto found = channel_of_line.find(pieces.row.place.line);
        has_samples = found != channel_of_line.end();
        is_kept = has_samples || keeps_rows_ || pieces.row.place.line == table_.axis_line;
        if (has_samples) start_channel(found->second);
      }
      if (is_kept) put_piece(pieces, has_samples);
    }
    copier_.flush();
  }

 private:
  void start_channel(std::size_t channel) {
    channel_ = channel;
    next_ = 0;
    block_first_ = 0;
    block_.clear();
  }

  void put_piece(const RowPieces& pieces, bool has_samples) {
    const Roles& roles = table_.roles;
    // A short row of a flattened table was filled up with missing values, unless it is the last.
    const bool filled = table_.layout.shape == Shape::flat && !roles.open_ended &&
                        length_ - next_ > roles.signals.size();
    const std::size_t size = filled ? roles.signals.back() + 1 : pieces.size();
    copier_.put_data(pieces.row, pieces.first_column, size, [&](std::size_t c) {
      const bool is_sample =
          has_samples && c < pieces.first_column + size && roles.holds_samples(c);
      return is_sample && next_ < length_ ? std::optional(next_sample()) : std::nullopt;
    });
  }

  double next_sample() {
    if (next_ == block_first_ + block_.size()) {
      block_first_ = next_;
      block_.resize(std::min<std::uint64_t>(length_ - next_, block_values));
      spool_.read(channel_, next_, block_);
    }
    return block_[next_++ - block_first_];
  }

  const Table& table_;
  bool keeps_rows_;
  TableCopier copier_;
  Spool spool_;
  Buffer<double> block_;
  std::size_t channel_ = 0;
  std::uint64_t length_ = 0, next_ = 0, block_first_ = 0;
};

}  // namespace

std::unique_ptr<SignalWriter> rewrite_table(const Table& table, const File& out,
                                            const RewriteStyle& style) {
  // With another delimiter a wrapped record would be taken for a table of several channels.
  const char typed = table.layout.delimiter;
  if (table.layout.declared_length && output_delimiter(typed, style.delimiter) != typed)
    return nullptr;
  if (table.layout.shape == Shape::columns)
    return std::make_unique<ColumnRewriter>(table, out, style);
  return std::make_unique<RowRewriter>(table, out, style);
}

}  // namespace wavebank
