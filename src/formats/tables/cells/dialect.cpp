#include "formats/tables/cells/dialect.hpp"

#include <algorithm>
#include <span>

#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/vocabulary.hpp"

namespace wavebank {
namespace {

// How well a delimiter splits a row. A clean cell is a number, a timestamp or a missing value. A
// cell that is none of these but has digits suggests that the row was split in the wrong places.
struct SplitQuality {
  double clean = 0, broken = 0;
};

SplitQuality split_quality(const PreviewRow& row) {
  SplitQuality quality;
  for (std::size_t c = 0; c < row.kinds.size(); ++c) {
    if (row.kinds[c] >= CellKind::missing) {
      quality.clean += 1;
    } else if (std::ranges::any_of(row[c], is_digit)) {
      quality.broken += 1;
    }
  }
  return quality;
}

double delimiter_score(const Preview& preview) {
  double score = 0;
  for (const PreviewRow& row : preview.rows) {
    if (row.weight() == 0 || (preview.delimiter != no_delimiter && row.cells.size() < 2)) continue;
    const auto [clean, broken] = split_quality(row);
    score += row.weight() * clean / (clean + broken);
  }
  return score;
}

std::size_t rows_of_several_numbers(const Preview& preview) {
  return std::ranges::count_if(preview.rows, [](const PreviewRow& row) {
    const auto [clean, broken] = split_quality(row);
    return row.weight() == data_weight && clean > 1 && broken == 0;
  });
}

// Splitting at blanks also splits at tabs, and scores higher if a sentence of the header holds a
// number. Tabs are kept if they split the data as well.
bool tabs_suffice(const Preview& best, const Preview& other) {
  if (best.delimiter != '\t' || other.delimiter != ' ') return false;
  return rows_of_several_numbers(best) >= std::max<std::size_t>(2, rows_of_several_numbers(other));
}

bool has_bare_number(const PreviewRow& row) {
  for (std::size_t c = 0; c < row.kinds.size(); ++c) {
    if (row.kinds[c] == CellKind::number && !row.cells[c].quoted) return true;
  }
  return false;
}

std::vector<const PreviewRow*> numeric_rows(const Preview& preview) {
  std::vector<const PreviewRow*> rows;
  for (const PreviewRow& row : preview.rows) {
    if (row.weight() == data_weight && has_bare_number(row)) rows.push_back(&row);
  }
  return rows;
}

// 1,05 and -0,5 are single numbers: as two numbers they would be written 1,5 and 0,5.
bool is_split_at_decimal_comma(const PreviewRow* row) {
  const std::string_view second = (*row)[1];
  return (*row)[0] == "-0" || (second.size() > 1 && second[0] == '0' && is_digit(second[1]));
}

bool first_column_counts(std::span<const PreviewRow* const> rows) {
  const auto first = [&](std::size_t r) { return parse_number((*rows[r])[0], '.').value_or(0); };
  for (std::size_t r = 1; r < rows.size(); ++r) {
    if (first(r) <= first(r - 1) || first(r) - first(r - 1) != first(1) - first(0)) return false;
  }
  return rows.size() > 3;
}

// The nearest row above, if it could hold names.
const PreviewRow* header_above(const Preview& preview, const PreviewRow* row) {
  while (row != preview.rows.data()) {
    if ((--row)->is_filled()) return has_bare_number(*row) ? nullptr : row;
  }
  return nullptr;
}

// Decides between two readings of lines such as "1,5" or "1 000": one number, or the several cells
// that `split` has.
bool is_one_column(const Preview& split, const ReadOptions& options, const std::string& file) {
  const auto rows = numeric_rows(split);
  const auto cut = std::ranges::find_if(rows, [](auto* row) { return row->width() > 1; });
  if (cut == rows.end()) return false;
  const bool comma = split.delimiter == ',';
  if (comma && options.table.decimal) return options.table.decimal == ',';
  const PreviewRow* header = header_above(split, rows.front());
  if (comma && header != nullptr && is_key_of_unit((*header)[0]) && header->width() == 2 &&
      is_unit((*header)[1])) {
    return true;
  }
  const std::size_t names = header != nullptr ? header->width() : 0;
  if (rows.size() == 1 && names != 1) return false;
  const bool counts = first_column_counts(rows);
  const bool broken = std::ranges::any_of(rows, is_split_at_decimal_comma);
  if (!counts && broken && (names < 2 || !comma)) return true;
  if (counts || (names > 1 && !broken)) return false;
  const bool title = names == 1 && words_of((*header)[0]).size() > 1 &&
                     (*header)[0].find_first_of("([_") == std::string_view::npos;
  if (names == 1 && comma && !title) return true;

  const bool one = names == 1 || (names == 0 && std::ranges::any_of(
                                                    rows, [](auto* r) { return r->width() == 1; }));
  if (one || comma) {
    options.warn(fmt::format("{}:{}: '{}' is read as {}; if it is {}", file, (*cut)->place.line,
                             excerpt((*cut)->typed), one ? "one number" : "two columns",
                             one ? "several, set --delimiter" : "one number, use --decimal comma"));
  }
  return one;
}

// A program that writes 950 without decimals would not pad 1.2 to 1.200, so a column that has both
// groups its thousands.
bool is_hundreds(std::string_view cell) { return cell.size() == 3 && is_digits(cell); }
bool is_padded(std::string_view cell) { return cell.ends_with('0') && could_be_thousands(cell); }

}  // namespace

Preview preview_by_best_delimiter(std::string_view text, Place start, const ReadOptions& options,
                                  const std::string& file) {
  const MissingValues missing(options.missing_values);
  if (options.table.delimiter) return take_preview(text, start, *options.table.delimiter, missing);
  Preview best;
  double best_score = 0;
  for (const char delimiter : {'\t', ';', '|', ',', ' '}) {
    if (text.find(delimiter) == text.npos) continue;
    Preview preview = take_preview(text, start, delimiter, missing);
    if (tabs_suffice(best, preview)) continue;
    if (const double score = delimiter_score(preview); score > best_score) {
      best = std::move(preview);
      best_score = score;
    }
  }
  Preview whole = take_preview(text, start, no_delimiter, missing);
  const auto split_rows = numeric_rows(best);
  const bool contested =
      (best.delimiter == ',' || best.delimiter == ' ') &&
      numeric_rows(whole).size() >= split_rows.size() &&
      std::ranges::any_of(split_rows, [](auto* row) { return row->count(CellKind::number) > 1; });
  const bool one =
      contested ? is_one_column(best, options, file) : delimiter_score(whole) >= best_score;
  return one ? std::move(whole) : std::move(best);
}

char find_decimal(const std::vector<std::vector<std::string_view>>& columns, char delimiter,
                  const Warn& warn, const std::string& file) {
  const auto is_whole = [&](std::string_view cell) {
    return is_hundreds(cell) || (delimiter == ';' && is_digits(cell));
  };
  std::size_t points = 0;
  std::size_t commas = 0;
  std::string_view either;
  bool among_whole = false;
  bool grouped = false;
  for (const auto& cells : columns) {
    for (const std::string_view cell : cells) {
      const bool point = parse_number(cell, '.') || split_tagged(cell, '.');
      const bool comma = parse_number(cell, ',') || split_tagged(cell, ',');
      points += point && !comma ? 1 : 0;
      commas += comma && !point ? 1 : 0;
    }
    if (const auto cell = std::ranges::find_if(cells, could_be_thousands); cell != cells.end()) {
      either = *cell;
      among_whole |= std::ranges::any_of(cells, is_whole);
      grouped |= std::ranges::any_of(cells, is_hundreds) && std::ranges::any_of(cells, is_padded);
    }
  }
  if (points + commas > 0) return commas > points ? ',' : '.';
  if (either.empty() || delimiter == ',') return '.';
  const char decimal = either[either.size() - 4];
  if (grouped) return decimal == '.' ? ',' : '.';
  if (among_whole || (decimal == ',' && delimiter != ';')) {
    warn(fmt::format("{}: '{}' is read as having decimals; if they are thousands, use --decimal {}",
                     file, either, other_decimal_name(decimal)));
  }
  return decimal;
}

}  // namespace wavebank
