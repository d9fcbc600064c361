#include "formats/tables/rewriter.hpp"

#include <algorithm>
#include <utility>

#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/cells/text_output.hpp"

namespace wavebank {
namespace {

class TableRewriter : public SignalWriter {
 public:
  TableRewriter(const Table& table, const File& out)
      : table_(table),
        layout_(table.layout),
        delimiter_(layout_.delimiter),
        out_(out, delimiter_),
        rows_(table.rows()),
        channel_of_(layout_.columns.size() + 1, copied) {
    for (const std::size_t c : table.roles.left_out) channel_of_[c] = dropped;
    for (std::size_t i = 0; i < table.roles.signals.size(); ++i) {
      channel_of_[table.roles.signals[i]] = i;
    }
    copy_header();
  }

  void write(const Frames& frames) override {
    for (std::size_t i = 0; i < frame_count(frames); ++i) {
      if (layout_.lone_row) {
        put_along_row(frames[0][i]);
        continue;
      }
      while (next_row() && !table_.holds_sample(row_)) out_.put(row_.typed);
      put_row(&frames, i);
    }
  }

  void finish() override {
    if (layout_.lone_row) out_.put({copied_to_, row_.typed.end()});
    while (rows_.next(row_)) put_other_row();
    out_.flush();
  }

 private:
  static constexpr std::size_t copied = -1;
  static constexpr std::size_t dropped = -2;

  bool next_row() {
    if (rows_.next(row_)) return true;
    fail("{}: changed while it was read; try again", layout_.file);
  }

  void copy_header() {
    if (table_.has_byte_order_mark) out_.put("\xEF\xBB\xBF");
    const std::uint64_t names_line = layout_.header.names_line;
    RowReader rows(table_.input, {table_.input.position()}, delimiter_);
    while (rows.next(row_) && row_.place.offset < layout_.data.offset) {
      if (table_.roles.left_out.empty() || names_line == 0 || row_.place.line < names_line) {
        out_.put(row_.typed);
      } else if (row_.place.line == names_line && !layout_.header.names_aligned) {
        put_kept_names();
      } else if (row_.place.line == names_line) {
        put_row(nullptr, 0);
      } else {
        put_other_row();
      }
    }
    row_ = {};
  }

  std::string_view line_end() const {
    return row_.typed.substr(row_.typed.find_last_not_of("\r\n") + 1);
  }

  void put_kept_names() {
    if (row_.is_comment()) out_.put("# ");
    bool first = true;
    for (std::size_t c = 0; c < layout_.columns.size(); ++c) {
      if (channel_of_[c] == dropped) continue;
      if (!std::exchange(first, false)) out_.put_delimiter();
      out_.put_name(layout_.columns[c].name);
    }
    out_.put(line_end());
  }

  // Units and totals lose the same columns as the data.
  void put_other_row() {
    if (row_.is_comment() || row_.continues || row_.width() <= table_.roles.signals.front()) {
      out_.put(row_.typed);
    } else {
      put_row(nullptr, 0);
    }
  }

  // With no frames, every cell that stays is copied.
  void put_row(const Frames* frames, std::size_t i) {
    const std::size_t needed = frames != nullptr ? std::ranges::max(table_.roles.signals) + 1 : 0;
    const char* end = row_.typed.begin();  // of the cell before
    bool first = true;
    for (std::size_t c = 0; c < std::max(row_.cells.size(), needed); ++c) {
      const Cell cell = c < row_.cells.size() ? row_.cells[c] : Cell{};
      std::string_view gap(&delimiter_, 1);
      if (c < row_.cells.size()) {
        gap = {end, cell.typed.begin()};
        end = cell.typed.end();
      }
      const std::size_t channel = channel_of_[std::min(c, layout_.columns.size())];
      if (channel == dropped) continue;
      if (!std::exchange(first, false) || c == 0) out_.put(gap);
      if (channel == copied || frames == nullptr) {
        out_.put(cell.typed);
      } else {
        put_sample(cell, (*frames)[channel][i], layout_.columns[c].multiplied);
      }
    }
    out_.put({end, row_.typed.end()});
  }

  // Keeps the blanks, the quotes, the label and the unit around the number.
  void put_sample(const Cell& cell, double value, bool multiplied = false) {
    const bool tags =
        !cell.text.empty() && !(is_digit(cell.text.front()) && is_digit(cell.text.back()));
    const auto tagged = tags ? split_tagged(cell.text, layout_.decimal) : std::nullopt;
    const std::string_view old = tagged ? tagged->number : cell.text;
    const bool quote = layout_.decimal == delimiter_ && (!cell.quoted || old.empty());
    if (quote) out_.put('"');
    if (!old.empty()) out_.put({cell.typed.begin(), old.begin()});
    out_.put_number(value, false, layout_.decimal);
    if (!old.empty())
      out_.put({tagged && multiplied && power_of_suffix(tagged->unit) ? cell.text.end() : old.end(),
                cell.typed.end()});
    if (quote) out_.put('"');
  }

  void put_along_row(double value) {
    if (row_.cells.empty()) cell_ = layout_.columns.size();  // past its label
    while (cell_ >= row_.cells.size()) {
      out_.put({copied_to_, row_.typed.end()});
      cell_ -= row_.cells.size();
      next_row();
      copied_to_ = row_.typed.begin();
    }
    const Cell& cell = row_.cells[cell_++];
    out_.put({copied_to_, cell.typed.begin()});
    put_sample(cell, value);
    copied_to_ = cell.typed.end();
  }

  const Table& table_;
  const Layout& layout_;
  char delimiter_;
  TextOutput out_;
  RowReader rows_;
  Row row_;
  std::vector<std::size_t> channel_of_;  // by column; the last entry is for all beyond
  // Along a lone row:
  std::size_t cell_ = 0;
  const char* copied_to_ = nullptr;
};

}  // namespace

std::unique_ptr<SignalWriter> rewrite_table(const Table& table, const File& out) {
  return std::make_unique<TableRewriter>(table, out);
}

}  // namespace wavebank
