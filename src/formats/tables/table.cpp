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
    // Short runs are slow to write, but thousands of long ones would not fit in memory.
    constexpr std::size_t usual_run = 512;
    constexpr std::size_t most_values = 1 << 20;
    capacity_ = std::clamp(usual_run, block_values / wanted_.size(), most_values / wanted_.size());
    resize(block_, wanted_.size(), capacity_);
    values_.resize(std::max(layout_.columns.size(), std::size_t{1}));
  }

  std::uint64_t parse() {
    parse_rows();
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

  void parse_rows() {
    const auto& columns = layout_.columns;
    const bool plain =
        layout_.decimal == '.' && rows_.ahead().find('\n') != std::string_view::npos &&
        std::ranges::all_of(
            columns, [](const Column& column) { return column.holds == Column::Holds::numbers; });
    for (;;) {
      if (plain && blanks_ == 0) parse_plain_lines();
      if (!rows_.next(row_) || row_.place.line >= layout_.end_line) return;
      if (row_.continues) fail_too_wide(layout_.file, row_.place.line);
      if (row_.is_comment()) continue;
      if (row_.is_blank() && !row_.is_empty_cell()) {
        if (blanks_++ == 0) first_blank_ = row_.place.line;
        continue;
      }
      const auto bad = read_row();
      if (length_ + held_ > 0 && is_left_out_as_last_row(bad)) return;
      if (bad) {
        pass_footer_or_fail(*bad);
        return;
      }
      account_for_blanks();
      append();
    }
  }

  // Reports a last row that is half written or short: as an error if it has a `bad` cell, and else
  // as a warning. Returns true if --allow-truncated leaves it out instead.
  bool is_left_out_as_last_row(std::optional<std::size_t> bad) {
    const bool half_written = is_half_written(table_, row_, bad);
    if (half_written && options_.audio.allow_truncated) {
      options_.warn(fmt::format("{}:{}: the last line is half written, and is left out",
                                layout_.file, row_.place.line));
      table_.unfinished_line = row_.place.line;
      return true;
    }
    const bool wrapped = may_end_wrapped_signal(table_, row_) && is_last_row();
    if (!half_written && !wrapped) return false;
    const std::string message = last_row_message(table_, row_, half_written, wrapped);
    if (bad) throw Error(message);
    options_.warn(message);
    return false;
  }

  bool is_last_row() const {
    constexpr std::size_t most_blanks = 256;
    std::string rest(most_blanks, ' ');
    const std::size_t size = table_.input.file().read_at(rows_.place().offset, rest);
    return size < most_blanks && rest.find_first_not_of(" \t\r\n\x1A") == rest.npos;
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
    if (!thousands_warned_)
      thousands_warned_ = warn_of_thousands(layout_, row_, cell, value, options_);
    return true;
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
    // The footer is passed on a reader of its own, which leaves the row for the message.
    RowReader rest = table_.rows(row_.place);
    Row row;
    const bool apart = blanks_ > 0 && !layout_.double_spaced;
    if (above > 0 && rest.next(row) && pass_footer(table_, rest, row, apart, options_.warn)) return;
    throw Error(cell_fault(table_, row_, column, column, above, options_));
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
