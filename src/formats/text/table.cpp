#include "formats/text/table.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "base/limits.hpp"
#include "formats/text/numbers.hpp"
#include "formats/text/vocabulary.hpp"

namespace wavebank {
namespace {

constexpr std::string_view summary_words =
    "total totals sum summe mean average avg median min minimum max maximum std stdev sd count "
    "summary statistics end eof done stop stopped finished";

bool is_summary(std::string_view cell) {
  const auto words = words_of(cell);
  return !words.empty() && is_one_of(words.front(), summary_words);
}

bool is_lone_empty_cell(const Row& row) { return row.cells.size() == 1 && row.cells[0].quoted; }

const char* past_blanks(const char* at, char delimiter) {
  while (*at == ' ' || (*at == '\t' && delimiter != '\t')) ++at;
  return at;
}

class TableParser {
 public:
  TableParser(const Table& table, MomentColumn* moments, const ReadOptions& options, Spool& spool)
      : table_(table),
        layout_(table.layout),
        moments_(moments),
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
        if (!read_number(row_[i], column, values_[0])) fail_cell(row_[i], column);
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
      if (row_.is_blank() && !is_lone_empty_cell(row_)) {
        if (blanks_++ == 0) first_blank_ = row_.place.line;
      } else if (const auto bad = read_row()) {
        skip_footer(*bad);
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
    bool parted = true;
    for (double& value : values_) {
      at = past_blanks(at, delimiter);
      if (*at == '+' && at[1] != '-') ++at;
      const auto [stop, fault] = std::from_chars(at, end, value);
      if (!parted || fault != std::errc() || !std::isfinite(value)) return nullptr;
      at = past_blanks(stop, delimiter);
      parted = delimiter == ' ' ? at != stop : *at == delimiter && delimiter != no_delimiter;
      if (parted && delimiter != ' ') ++at;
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
    // Chosen columns are safe from a stray cell only if it cannot have shifted them.
    for (std::size_t c = 0; c < row_.cells.size(); ++c) {
      const bool beyond = c >= layout_.columns.size();
      const bool vacant = beyond || layout_.columns[c].holds == Column::Holds::nothing;
      if (!vacant || row_[c].empty() ||
          (!beyond && !options_.columns.empty() && !layout_.columns[c].name.empty()))
        continue;
      if (kind_of(row_[c]) == CellKind::number &&
          (c == 0 || kind_of(row_[c - 1]) != CellKind::word))
        return c;
    }
    return std::nullopt;
  }

  bool read_time(double& time) {
    const std::size_t c = wanted_.back();
    if (moments_ == nullptr) return read_number(row_[c], c, time);
    const auto seconds = moments_->seconds_in(row_);
    time = seconds.value_or(std::nan(""));
    return seconds || (row_[c].empty() && options_.missing != Missing::error);
  }

  bool read_number(std::string_view cell, std::size_t column, double& value) {
    const auto number = layout_.number_in(cell, column);
    if (!number) return false;
    if (!std::isfinite(*number)) {
      value = std::nan("");
      return options_.missing != Missing::error;
    }
    value = *number;
    if (std::abs(value) >= 1000) warn_of_thousands(cell);
    return true;
  }

  void warn_of_thousands(std::string_view cell) {
    if (thousands_told_ || options_.decimal || !could_be_thousands(cell)) return;
    thousands_told_ = true;
    options_.warn(
        fmt::format("{}:{}: '{}' is read as thousands; if they are decimals, use --decimal {}",
                    layout_.file, row_.place.line, cell, other_decimal()));
  }

  const char* other_decimal() const { return layout_.decimal == '.' ? "comma" : "point"; }

  // Blank rows turn out to be inside the data only when more data follow.
  void account_for_blanks() {
    const std::uint64_t blanks = std::exchange(blanks_, 0);
    if (blanks == 0 || table_.roles.time || layout_.double_spaced) return;
    if (table_.blanks_are_gaps) {
      const auto below = std::exchange(values_, std::vector(values_.size(), std::nan("")));
      for (std::uint64_t i = 0; i < blanks; ++i) append();
      values_ = below;
    } else if (!std::exchange(blanks_told_, true)) {
      options_.warn(fmt::format(
          "{}:{}: blank rows inside the data are skipped; if they are missing samples, use "
          "--missing interpolate or --missing zero",
          layout_.file, first_blank_));
    }
  }

  bool has_number_in_signals() const {
    return std::ranges::any_of(table_.roles.signals,
                               [&](std::size_t c) { return kind_of(row_[c]) == CellKind::number; });
  }

  bool starts_with_words() const {
    const auto lead =
        std::ranges::find_if(row_.cells, [](const Cell& cell) { return !cell.text.empty(); });
    if (lead == row_.cells.end()) return false;
    const CellKind kind = kind_of(lead->text);
    const std::size_t c = lead - row_.cells.begin();
    const bool label =
        c < layout_.columns.size() && layout_.columns[c].holds == Column::Holds::text;
    const bool setting = kind == CellKind::tagged && is_letter(lead->text[0]);
    return (kind == CellKind::word || setting) &&
           !(label && row_.width() > table_.roles.signals.front());
  }

  // Passes over the rest of the file if the bad row starts a footer, and else reports it.
  void skip_footer(std::size_t column) {
    const std::string fault = cell_fault(row_[column], column);
    const bool summary = is_summary(row_[0]) || std::ranges::none_of(row_.typed, [](char c) {
                           return is_letter(c) || is_digit(c);
                         });
    const bool numbers = has_number_in_signals();
    const bool sentence =
        words_of(row_[0]).size() > 1 || row_[0].ends_with(':') ||
        (layout_.delimiter == ' ' && words_of(row_.typed).size() > values_.size());
    const bool apart = blanks_ > 0 && !layout_.double_spaced;
    if (length_ + held_ == 0 || !starts_with_words() ||
        !(summary || apart || (sentence && !numbers))) {
      throw Error(fault);
    }
    const std::string notice = fmt::format(
        "{}:{}: '{}' and all below it are taken for a footer; if it is a sample, correct it",
        layout_.file, row_.place.line, excerpt(row_.typed));
    while (rows_.next(row_)) {
      if (row_.is_blank() || row_.is_comment() || starts_with_words()) continue;
      if (has_number_in_signals()) throw Error(fault);
    }
    if (numbers || !(summary || (apart && sentence))) options_.warn(notice);
  }

  std::string cell_fault(std::string_view cell, std::size_t column) const {
    const std::string place =
        fmt::format("{}:{}: {}", layout_.file, row_.place.line, layout_.describe(column));
    const bool near_top = length_ + held_ < 32 && !layout_.lone_row;
    const std::string skip =
        near_top ? fmt::format(", or if the data start below use --skip-rows {}", row_.place.line)
                 : "";
    const bool wanted = layout_.lone_row || std::ranges::count(wanted_, column) > 0;
    if (!wanted) {
      return fmt::format(
          "{} holds '{}', where the rows above have no number; correct it, or check --delimiter "
          "and --columns",
          place, excerpt(cell));
    }
    if (moments_ != nullptr && column == wanted_.back()) {
      return fmt::format(
          "{} holds '{}'{}, not a date or time like the others; correct it, or use --time-column "
          "none",
          place, excerpt(cell),
          table_.roles.clock_follows ? fmt::format(" and '{}'", excerpt(row_[column + 1])) : "");
    }
    if (layout_.number_in(cell, column)) {
      return fmt::format(
          "{} {}; fill it in, or use --missing interpolate or --missing zero{}", place,
          cell.empty() ? "is empty" : fmt::format("holds '{}', not a finite number", excerpt(cell)),
          length_ + held_ == 0 && column >= row_.cells.size() ? skip : "");
    }
    if (parse_number(cell, layout_.decimal == '.' ? ',' : '.')) {
      return fmt::format(
          "{} holds '{}', with the wrong decimal mark; correct it, or use --decimal {}", place,
          excerpt(cell), other_decimal());
    }
    return fmt::format("{} holds '{}', not a number; correct it{}", place, excerpt(cell), skip);
  }

  [[noreturn]] void fail_cell(std::string_view cell, std::size_t column) const {
    throw Error(cell_fault(cell, column));
  }

  [[noreturn]] void fail_width() const {
    fail("{}:{}: the rows are too long for the limit of {} channels; transpose the table",
         layout_.file, row_.place.line, limits::signal_channels);
  }

  const Table& table_;
  const Layout& layout_;
  MomentColumn* moments_;
  const ReadOptions& options_;
  Spool& spool_;
  RowReader rows_;
  Row row_;
  std::vector<std::size_t> wanted_;  // the column of each run
  std::vector<double> values_;       // of this row, by column
  Frames block_;
  std::size_t capacity_ = 0, held_ = 0;
  std::uint64_t length_ = 0, blanks_ = 0, first_blank_ = 0;
  bool blanks_told_ = false, thousands_told_ = false;
};

}  // namespace

bool Table::holds_sample(const Row& row) const {
  return row.is_blank() ? blanks_are_gaps || is_lone_empty_cell(row) : !row.is_comment();
}

std::uint64_t parse_table(const Table& table, MomentColumn* moments, const ReadOptions& options,
                          Spool& spool) {
  return TableParser(table, moments, options, spool).parse();
}

}  // namespace wavebank
