#include "formats/tables/bad_row.hpp"

#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/vocabulary.hpp"

namespace wavebank {
namespace {

// Words this few rows into the data may mean that the rows above them belong to the header.
constexpr std::uint64_t longest_numeric_header = 32;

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

// The line of the first row near the top that lacks a number in a column of signals.
std::optional<std::uint64_t> first_misfit_line(const Input& input, const Layout& layout,
                                               const Roles& roles) {
  RowReader rows(input, layout.data, layout.delimiter);
  Row row;
  for (std::uint64_t i = 0; i < longest_numeric_header && rows.next(row); ++i) {
    if (row.is_blank() || row.is_comment() || rows.ahead().empty()) continue;
    const auto fits = [&](std::size_t c) {
      return c < row.cells.size() && layout.number_in(row[c], c);
    };
    if (!std::ranges::all_of(roles.signals, fits)) return row.place.line;
  }
  return std::nullopt;
}

// The --skip-rows that gets past a bad line near the top, if one does. Each is tried, since more of
// the header may follow. A row of names is kept.
std::optional<std::uint64_t> rows_to_skip(const Table& table, std::uint64_t line,
                                          ReadOptions options) try {
  options.warn = ReadOptions().warn;
  const std::uint64_t given = options.table.skip_rows.value_or(0);
  const std::uint64_t last = line + longest_numeric_header;
  for (std::uint64_t skip = std::max(line - 1, given + 1); skip < last; ++skip) {
    options.table.skip_rows = skip;
    const Layout layout = find_layout(table.input, options);
    if (layout.shape != Shape::columns) return std::nullopt;
    if (skip < line && layout.header.names_line < line) continue;
    const auto misfit = first_misfit_line(table.input, layout, assign_roles(layout, options));
    if (!misfit) return skip;
    line = *misfit;
    skip = std::max(skip + 2, line) - 2;
  }
  return std::nullopt;
} catch (const Error&) {
  return std::nullopt;
}

}  // namespace

bool is_summary(std::string_view cell) {
  constexpr std::string_view summary_words =
      "total totals sum summe mean average avg median min minimum max maximum std stdev sd count "
      "summary statistics end eof done stop stopped finished";
  const auto words = words_of(cell);
  if (words.empty()) return cell.size() > 3 && cell.find_first_not_of("-=_*") == cell.npos;
  return is_one_of(words.front(), summary_words);
}

std::string cell_fault(const Table& table, const Row& row, std::size_t cell, std::size_t column,
                       std::uint64_t samples_above, const ReadOptions& options) {
  const Layout& layout = table.layout;
  const std::string_view text = row[cell];
  const std::string fault =
      fmt::format("{}:{}: {} {}", layout.file, row.place.line, layout.describe(column),
                  text.empty() ? "is empty" : fmt::format("holds '{}'", excerpt(text)));
  const bool is_time = column == table.roles.time;
  const bool in_columns = layout.shape == Shape::columns;
  if (!is_time && !table.roles.open_ended && std::ranges::count(table.roles.signals, column) == 0) {
    const bool may_wrap = in_columns && layout.header.names_line == 0;
    return fault +
           ", where the other rows have no number; correct it, or check --delimiter and --columns" +
           (may_wrap ? ", or if all rows are one signal use --flatten" : "");
  }
  if (is_time && layout.columns[column].holds == Column::Holds::timestamps) {
    std::string rest;
    for (std::size_t i = 1; i < table.roles.time_cells; ++i) {
      rest += fmt::format("{} '{}'", i == 1 ? " with" : ",", excerpt(row[cell + i]));
    }
    return fault + rest +
           ", not a date or time like the others; correct it, or use --time-column none";
  }
  const bool is_short = cell >= row.cells.size();
  const bool header_like =
      samples_above == 0 ||
      (samples_above < longest_numeric_header &&
       (starts_with_words(row, table) || (is_short && layout.header.names_line == 0)));
  const auto skip_advice = [&] {
    const auto skip =
        header_like && in_columns ? rows_to_skip(table, row.place.line, options) : std::nullopt;
    return skip ? fmt::format(", or if the data start below use --skip-rows {}", *skip) : "";
  };
  if (const auto value = layout.number_in(text, column)) {
    const char* why = text.empty()            ? ""
                      : std::isfinite(*value) ? ", a --missing-value"
                                              : ", not a finite number";
    return fmt::format("{}{}; fill it in, or use --missing interpolate or --missing zero{}", fault,
                       why, is_short ? skip_advice() : "");
  }
  if (parse_number(text, layout.decimal == '.' ? ',' : '.')) {
    return fmt::format("{}, with the wrong decimal mark; correct it, or use --decimal {}", fault,
                       other_decimal_name(layout.decimal));
  }
  std::string advice = "correct it";
  constexpr std::size_t longest_mark = 12;
  const auto is_plain = [](char c) { return is_lower(c) || is_upper(c); };
  if (!is_time && text.size() <= longest_mark && std::ranges::all_of(text, is_plain)) {
    advice +=
        fmt::format(", or if it marks a missing value add it to --missing-value{}",
                    options.missing == Missing::error ? " and use --missing interpolate" : "");
  }
  return fault + ", not a number; " + advice + skip_advice();
}

void fail_too_wide(const std::string& file, std::uint64_t line) {
  fail(
      "{}:{}: the rows are too long for the limit of {} channels; if each row is a signal use "
      "--transpose, or if all are one, --flatten",
      file, line, limits::signal_channels);
}

bool warn_of_thousands(const Layout& layout, const Row& row, std::string_view cell, double value,
                       const ReadOptions& options) {
  if (std::abs(value) < 1000 || options.table.decimal || !could_be_thousands(cell)) return false;
  options.warn(
      fmt::format("{}:{}: '{}' is read as thousands; if they are decimals, use --decimal {}",
                  layout.file, row.place.line, cell, other_decimal_name(layout.decimal)));
  return true;
}

bool is_half_written(const Table& table, const Row& row, std::optional<std::size_t> bad) {
  if (!row.lacks_line_end() || starts_with_words(row, table)) return false;
  const Layout& layout = table.layout;
  const std::size_t last = row.cells.size() - 1;
  const std::size_t last_needed =
      std::max(std::ranges::max(table.roles.signals), table.roles.time.value_or(0));
  if (last < last_needed) return true;
  if (last > last_needed) return false;
  // A cell such as "-" or "1.5e" lacks its last digit.
  const std::string_view cell = row[last];
  const auto completed = parse_number(std::string(cell) + "0", layout.decimal);
  if (!completed) return bad == last && last == table.roles.time;
  if (!std::isfinite(layout.number_in(cell, last).value_or(NAN))) return true;
  return size_after_mark(cell, layout.decimal) < layout.columns[last].decimals;
}

bool may_end_wrapped_signal(const Table& table, const Row& row) {
  const Roles& roles = table.roles;
  return table.layout.header.names_line == 0 && roles.signals.size() > 1 &&
         (!roles.time || roles.guessed) && row.width() <= roles.signals.back() &&
         kind_of(row[0]) == CellKind::number;
}

std::string last_row_message(const Table& table, const Row& row, bool half_written, bool wrapped) {
  const std::string start = fmt::format("{}:{}: the last line, '{}', ", table.layout.file,
                                        row.place.line, excerpt(row.typed));
  constexpr std::string_view flatten =
      "if the rows are one signal wrapped over lines, use --flatten";
  if (!half_written) {
    return fmt::format("{}is short; {}, or else fill it in, by hand or with --missing", start,
                       flatten);
  }
  return fmt::format(
      "{}looks half written, as a running logger leaves it; --allow-truncated leaves it out{}{}",
      start, wrapped ? ", or " : "", wrapped ? flatten : "");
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
