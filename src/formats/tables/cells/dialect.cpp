#include "formats/tables/cells/dialect.hpp"

#include <algorithm>
#include <span>

#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/vocabulary.hpp"

namespace wavebank {
namespace {

// Digits left over in other cells show that a row was cut in the wrong places.
struct Cut {
  double clean = 0, torn = 0;
};

Cut judge_cut(const SampleRow& row) {
  Cut cut;
  for (std::size_t c = 0; c < row.kinds.size(); ++c) {
    if (row.kinds[c] >= CellKind::missing) {
      cut.clean += 1;
    } else if (std::ranges::any_of(row[c], is_digit)) {
      cut.torn += 1;
    }
  }
  return cut;
}

double delimiter_score(const Sample& sample) {
  double score = 0;
  for (const SampleRow& row : sample.rows) {
    if (row.weight() == 0 || (sample.delimiter != no_delimiter && row.cells.size() < 2)) continue;
    const auto [clean, torn] = judge_cut(row);
    score += row.weight() * clean / (clean + torn);
  }
  return score;
}

std::size_t rows_of_several_numbers(const Sample& sample) {
  return std::ranges::count_if(sample.rows, [](const SampleRow& row) {
    const auto [clean, torn] = judge_cut(row);
    return row.weight() == 1 && clean > 1 && torn == 0;
  });
}

// Blanks include tabs, and would win by any number in the sentences of a header.
bool tabs_suffice(const Sample& best, const Sample& other) {
  if (best.delimiter != '\t' || other.delimiter != ' ') return false;
  return rows_of_several_numbers(best) >= std::max<std::size_t>(2, rows_of_several_numbers(other));
}

bool has_bare_number(const SampleRow& row) {
  for (std::size_t c = 0; c < row.kinds.size(); ++c) {
    if (row.kinds[c] == CellKind::number && !row.cells[c].quoted) return true;
  }
  return false;
}

std::vector<const SampleRow*> numeric_rows(const Sample& sample) {
  std::vector<const SampleRow*> rows;
  for (const SampleRow& row : sample.rows) {
    if (row.weight() == 1 && has_bare_number(row)) rows.push_back(&row);
  }
  return rows;
}

// Nobody writes the two numbers 1,05 or -0,5.
bool is_torn_number(const SampleRow* row) {
  const std::string_view second = (*row)[1];
  return (*row)[0] == "-0" || (second.size() > 1 && second[0] == '0' && is_digit(second[1]));
}

bool first_column_counts(std::span<const SampleRow* const> rows) {
  const auto first = [&](std::size_t r) { return parse_number((*rows[r])[0], '.').value_or(0); };
  for (std::size_t r = 1; r < rows.size(); ++r) {
    if (first(r) <= first(r - 1) || first(r) - first(r - 1) != first(1) - first(0)) return false;
  }
  return rows.size() > 3;
}

// The nearest row above, if it could hold names.
const SampleRow* header_above(const Sample& sample, const SampleRow* row) {
  while (row != sample.rows.data()) {
    if ((--row)->is_filled()) return has_bare_number(*row) ? nullptr : row;
  }
  return nullptr;
}

// Every line is one number, and also several if `split` has the right delimiter.
bool is_one_column(const Sample& split, const ReadOptions& options, const std::string& file) {
  const auto rows = numeric_rows(split);
  const auto cut = std::ranges::find_if(rows, [](auto* row) { return row->width() > 1; });
  if (cut == rows.end()) return false;
  const bool comma = split.delimiter == ',';
  if (comma && options.table.decimal) return options.table.decimal == ',';
  const SampleRow* header = header_above(split, rows.front());
  if (comma && header != nullptr && is_key_of_unit((*header)[0]) && header->width() == 2 &&
      is_unit((*header)[1])) {
    return true;
  }
  const std::size_t names = header != nullptr ? header->width() : 0;
  if (rows.size() == 1 && names != 1) return false;
  const bool counts = first_column_counts(rows);
  const bool torn = std::ranges::any_of(rows, is_torn_number);
  if (!counts && torn && (names < 2 || !comma)) return true;
  if (counts || (names > 1 && !torn)) return false;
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

// Whatever writes 950 without decimals would not pad 1.2 to 1.200.
bool is_hundreds(std::string_view cell) { return cell.size() == 3 && is_digits(cell); }
bool is_padded(std::string_view cell) { return cell.ends_with('0') && could_be_thousands(cell); }

}  // namespace

Sample sample_by_best_delimiter(std::string_view text, Place start, const ReadOptions& options,
                                const std::string& file) {
  if (options.table.delimiter) return take_sample(text, start, *options.table.delimiter);
  Sample best;
  double best_score = 0;
  for (const char delimiter : {'\t', ';', '|', ',', ' '}) {
    if (text.find(delimiter) == text.npos) continue;
    Sample sample = take_sample(text, start, delimiter);
    if (tabs_suffice(best, sample)) continue;
    if (const double score = delimiter_score(sample); score > best_score) {
      best = std::move(sample);
      best_score = score;
    }
  }
  Sample whole = take_sample(text, start, no_delimiter);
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
