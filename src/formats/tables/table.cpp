#include "formats/tables/table.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "base/limits.hpp"
#include "formats/tables/bad_row.hpp"
#include "formats/tables/cells/numbers.hpp"

namespace wavebank {
namespace {

const char* past_blanks(const char* at, char delimiter) {
  while (*at == ' ' || (*at == '\t' && delimiter != '\t')) ++at;
  return at;
}

class TableParser {
 public:
  TableParser(const Table& table, TimestampColumn* timestamps, const ReadOptions& options,
              Spool& spool)
      : table_(table),
        layout_(table.layout),
        timestamps_(timestamps),
        options_(options),
        spool_(spool),
        rows_(table.rows()),
        wanted_(table.roles.signals) {
    if (table.roles.time) wanted_.push_back(*table.roles.time);
    capacity_ = std::max<std::size_t>(512, (1 << 16) / wanted_.size());
    resize(block_, wanted_.size(), capacity_);
    values_.resize(std::max(layout_.columns.size(), std::size_t{1}));
  }

  std::uint64_t parse() {
    if (layout_.lone_row) {
      parse_lone_row();
    } else {
      parse_rows();
    }
    flush();
    return length_;
  }

 private:
  void append() {
    for (std::size_t run = 0; run < wanted_.size(); ++run)
      block_[run][held_] = values_[wanted_[run]];
    if (++held_ == capacity_) flush();
  }

  void flush() {
    for (std::size_t run = 0; run < block_.size(); ++run) {
      spool_.write(run, length_, std::span(block_[run]).first(held_));
    }
    length_ += std::exchange(held_, 0);
  }

  void parse_lone_row() {
    std::size_t column = 0;
    do {
      if (!rows_.next(row_)) return;
      const std::size_t count = row_.continues ? row_.cells.size() : row_.width();
      for (std::size_t i = 0; i < count; ++i, ++column) {
        if (column < layout_.columns.size()) continue;  // its label
        if (!read_number(row_[i], column, values_[0]))
          throw Error(cell_fault(table_, row_, i, column, length_ + held_));
        append();
      }
    } while (row_.continues);
    while (rows_.next(row_)) {
      if (row_.is_blank() || row_.is_comment()) continue;
      if (column > limits::signal_channels) fail_width();
      fail("{}:{}: '{}' follows a row of samples; remove it", layout_.file, row_.place.line,
           excerpt(row_.typed));
    }
  }

  void parse_rows() {
    const auto& columns = layout_.columns;
    const bool plain =
        layout_.decimal == '.' && rows_.ahead().find('\n') != std::string_view::npos &&
        std::ranges::all_of(
            columns, [](const Column& column) { return column.holds == Column::Holds::numbers; });
    for (;;) {
      if (plain && blanks_ == 0) parse_plain_lines();
      if (!rows_.next(row_)) return;
      if (row_.continues) fail_width();
      if (row_.is_comment()) continue;
      if (row_.is_blank() && !row_.is_empty_cell()) {
        if (blanks_++ == 0) first_blank_ = row_.place.line;
      } else if (const auto bad = read_row()) {
        pass_footer_or_fail(*bad);
        return;
      } else {
        account_for_blanks();
        append();
      }
    }
  }

  // The fast path: takes lines for as long as they hold finite numbers and nothing else.
  void parse_plain_lines() {
    std::string_view text = rows_.ahead();
    text = text.substr(0, text.substr(0, limits::field_bytes).rfind('\n') + 1);
    const char* line = text.begin();
    std::uint64_t lines = 0;
    for (const char* next = nullptr;
         line != text.end() && (next = read_plain_line(line, text.end())) != nullptr; ++lines) {
      append();
      line = next;
    }
    rows_.pass(line - text.begin(), lines);
  }

  // Returns the start of the next line, or null. The text ends in a line feed, which stops each
  // loop.
  const char* read_plain_line(const char* at, const char* end) {
    const char delimiter = layout_.delimiter;
    bool separated = true;
    for (double& value : values_) {
      at = past_blanks(at, delimiter);
      if (*at == '+' && at[1] != '-') ++at;
      const auto [stop, fault] = std::from_chars(at, end, value);
      if (!separated || fault != std::errc() || !std::isfinite(value) ||
          layout_.missing.has_number(value)) {
        return nullptr;
      }
      at = past_blanks(stop, delimiter);
      separated = delimiter == ' ' ? at != stop : *at == delimiter && delimiter != no_delimiter;
      if (separated && delimiter != ' ') ++at;
    }
    if (*at == '\r') ++at;
    return *at == '\n' ? at + 1 : nullptr;
  }

  // Returns the column of the first bad cell, if there is one.
  std::optional<std::size_t> read_row() {
    const std::size_t signals = table_.roles.signals.size();
    if (wanted_.size() > signals && !read_time(values_[wanted_.back()])) return wanted_.back();
    for (const std::size_t c : table_.roles.signals) {
      if (!read_number(row_[c], c, values_[c])) return c;
    }
    for (std::size_t c = 0; c < row_.cells.size(); ++c) {
      if (is_stray_number(c)) return c;
    }
    return std::nullopt;
  }

  // A number where the first rows had none: a signal that starts late, or cells that have shifted.
  bool is_stray_number(std::size_t c) const {
    if (c < layout_.columns.size()) {
      const Column& column = layout_.columns[c];
      const bool passed_over = !options_.columns.empty() && !column.name.empty();
      if (column.holds != Column::Holds::nothing || passed_over) return false;
    }
    return kind_of(row_[c]) == CellKind::number &&
           (c == 0 || kind_of(row_[c - 1]) != CellKind::word);
  }

  bool read_time(double& time) {
    const std::size_t c = wanted_.back();
    if (timestamps_ == nullptr) return read_number(row_[c], c, time);
    const auto seconds = timestamps_->seconds_in(row_);
    time = seconds.value_or(std::nan(""));
    return seconds || (row_[c].empty() && options_.missing != Missing::error);
  }

  bool read_number(std::string_view cell, std::size_t column, double& value) {
    const auto number = layout_.number_in(cell, column);
    if (!number) return false;
    // A time may well pass through a value that marks a missing sample, such as 0 or 999.
    if (!std::isfinite(*number) ||
        (layout_.missing.has_number(*number) && column != table_.roles.time)) {
      value = std::nan("");
      return options_.missing != Missing::error;
    }
    value = *number;
    if (std::abs(value) >= 1000) warn_of_thousands(cell);
    return true;
  }

  void warn_of_thousands(std::string_view cell) {
    if (thousands_warned_ || options_.table.decimal || !could_be_thousands(cell)) return;
    thousands_warned_ = true;
    options_.warn(
        fmt::format("{}:{}: '{}' is read as thousands; if they are decimals, use --decimal {}",
                    layout_.file, row_.place.line, cell, other_decimal_name(layout_.decimal)));
  }

  // Blank rows turn out to be inside the data only when more data follow.
  void account_for_blanks() {
    const std::uint64_t blanks = std::exchange(blanks_, 0);
    if (blanks == 0 || table_.roles.time || layout_.double_spaced) return;
    if (table_.blanks_are_gaps) {
      const auto below = std::exchange(values_, std::vector(values_.size(), std::nan("")));
      for (std::uint64_t i = 0; i < blanks; ++i) append();
      values_ = below;
    } else if (!std::exchange(blanks_warned_, true)) {
      options_.warn(fmt::format(
          "{}:{}: blank rows inside the data are skipped; if they are missing samples, use "
          "--missing interpolate or --missing zero",
          layout_.file, first_blank_));
    }
  }

  void pass_footer_or_fail(std::size_t column) {
    const std::uint64_t above = length_ + held_;
    const std::string fault = cell_fault(table_, row_, column, column, above);
    const bool apart = blanks_ > 0 && !layout_.double_spaced;
    if (above == 0 || !pass_footer(table_, rows_, row_, apart, options_.warn)) throw Error(fault);
  }

  [[noreturn]] void fail_width() const {
    fail("{}:{}: the rows are too long for the limit of {} channels; transpose the table",
         layout_.file, row_.place.line, limits::signal_channels);
  }

  const Table& table_;
  const Layout& layout_;
  TimestampColumn* timestamps_;
  const ReadOptions& options_;
  Spool& spool_;
  RowReader rows_;
  Row row_;
  std::vector<std::size_t> wanted_;  // the column of each run
  std::vector<double> values_;       // of this row, by column
  Frames block_;
  std::size_t capacity_ = 0, held_ = 0;
  std::uint64_t length_ = 0, blanks_ = 0, first_blank_ = 0;
  bool blanks_warned_ = false, thousands_warned_ = false;
};

}  // namespace

bool Table::holds_sample(const Row& row) const {
  return row.is_blank() ? blanks_are_gaps || row.is_empty_cell() : !row.is_comment();
}

std::uint64_t parse_table(const Table& table, TimestampColumn* timestamps,
                          const ReadOptions& options, Spool& spool) {
  return TableParser(table, timestamps, options, spool).parse();
}

}  // namespace wavebank
