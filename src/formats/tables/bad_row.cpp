#include "formats/tables/bad_row.hpp"

#include <algorithm>

#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/vocabulary.hpp"

namespace wavebank {
namespace {

// Words this few rows into the data may mean that the rows above them belong to the header.
constexpr std::uint64_t longest_numeric_header = 32;

bool is_summary(std::string_view cell) {
  constexpr std::string_view summary_words =
      "total totals sum summe mean average avg median min minimum max maximum std stdev sd count "
      "summary statistics end eof done stop stopped finished";
  const auto words = words_of(cell);
  if (words.empty()) return cell.size() > 3 && cell.find_first_not_of("-=_*") == cell.npos;
  return is_one_of(words.front(), summary_words);
}

bool is_sentence(const Row& row, const Layout& layout) {
  if (row[0].ends_with(':')) return true;
  if (layout.delimiter == ' ') return words_of(row.typed).size() > layout.columns.size();
  return row.width() == 1 && words_of(row[0]).size() > 1;
}

bool has_number_in_signals(const Row& row, const Roles& roles) {
  return std::ranges::any_of(roles.signals,
                             [&](std::size_t c) { return kind_of(row[c]) == CellKind::number; });
}

// The words in a column of labels are part of the data.
bool starts_with_words(const Row& row, const Table& table) {
  const auto lead =
      std::ranges::find_if(row.cells, [](const Cell& cell) { return !cell.text.empty(); });
  if (lead == row.cells.end()) return false;
  const std::size_t c = lead - row.cells.begin();
  const auto& columns = table.layout.columns;
  if (c < columns.size() && columns[c].holds == Column::Holds::text &&
      row.width() > table.roles.signals.front()) {
    return false;
  }
  const CellKind kind = kind_of(lead->text);
  return kind == CellKind::word || (kind == CellKind::tagged && is_letter(lead->text[0]) &&
                                    !table.layout.number_in(lead->text, c));
}

}  // namespace

std::string cell_fault(const Table& table, const Row& row, std::size_t cell, std::size_t column,
                       std::uint64_t samples_above) {
  const Layout& layout = table.layout;
  const std::string_view text = row[cell];
  const std::string fault =
      fmt::format("{}:{}: {} {}", layout.file, row.place.line, layout.describe(column),
                  text.empty() ? "is empty" : fmt::format("holds '{}'", excerpt(text)));
  const bool is_time = column == table.roles.time;
  if (!layout.lone_row && !is_time && std::ranges::count(table.roles.signals, column) == 0) {
    return fault +
           ", where the rows above have no number; correct it, or check --delimiter and --columns";
  }
  if (is_time && layout.columns[column].holds == Column::Holds::timestamps) {
    std::string rest;
    for (std::size_t i = 1; i < table.roles.time_cells; ++i) {
      rest += fmt::format("{} '{}'", i == 1 ? " with" : ",", excerpt(row[cell + i]));
    }
    return fault + rest +
           ", not a date or time like the others; correct it, or use --time-column none";
  }
  const bool header_like = samples_above == 0 || (samples_above < longest_numeric_header &&
                                                  starts_with_words(row, table));
  const bool near_top = header_like && !layout.lone_row;
  const std::string skip =
      near_top ? fmt::format(", or if the data start below use --skip-rows {}", row.place.line)
               : "";
  if (layout.number_in(text, column)) {
    const bool short_first_row = samples_above == 0 && cell >= row.cells.size();
    return fmt::format("{}{}; fill it in, or use --missing interpolate or --missing zero{}", fault,
                       text.empty() ? "" : ", not a finite number", short_first_row ? skip : "");
  }
  if (parse_number(text, layout.decimal == '.' ? ',' : '.')) {
    return fmt::format("{}, with the wrong decimal mark; correct it, or use --decimal {}", fault,
                       other_decimal_name(layout.decimal));
  }
  return fault + ", not a number; correct it" + skip;
}

bool pass_footer(const Table& table, RowReader& rows, Row& row, bool apart, const Warn& warn) {
  const bool summary = is_summary(row[0]);
  const bool sentence = is_sentence(row, table.layout);
  const bool numbers = has_number_in_signals(row, table.roles);
  const bool remark = sentence && !numbers && table.layout.columns.size() > 1;
  if (!starts_with_words(row, table) || !(summary || apart || remark)) return false;
  const std::string notice = fmt::format(
      "{}:{}: '{}' and all below it are taken for a footer; if it is a sample, correct it",
      table.layout.file, row.place.line, excerpt(row.typed));
  while (rows.next(row)) {
    if (!row.is_comment() && !starts_with_words(row, table) &&
        has_number_in_signals(row, table.roles)) {
      return false;
    }
  }
  if (numbers || !(summary || (apart && sentence))) warn(notice);
  return true;
}

}  // namespace wavebank
