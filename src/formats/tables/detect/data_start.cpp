#include "formats/tables/detect/data_start.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/settings.hpp"
#include "formats/tables/detect/vocabulary.hpp"
#include "formats/tables/time/dates.hpp"

namespace wavebank {
namespace {

// A letter for each cell: n for a number, u for one with a unit, l for one with a label, t for a
// timestamp, and a dash for anything else.
std::string pattern_of(const PreviewRow& row) {
  std::string pattern;
  for (std::size_t c = 0; c < row.kinds.size(); ++c) {
    const CellKind kind = row.kinds[c];
    if (kind == CellKind::tagged) pattern += row[c].find_first_of(":=") == row[c].npos ? 'u' : 'l';
    if (kind == CellKind::timestamp) pattern += 't';
    if (kind == CellKind::number || kind == CellKind::missing) pattern += 'n';
    if (kind < CellKind::missing) pattern += '-';
  }
  pattern.erase(pattern.find_last_not_of('-') + 1);
  return pattern;
}

// The first row of the commonest pattern; in a tie, of the pattern that starts last.
std::optional<std::size_t> typical_row(const Preview& preview) {
  std::map<std::string, std::pair<double, std::size_t>> tally;  // weight and first row
  for (std::size_t r = 0; r < preview.rows.size(); ++r) {
    const PreviewRow& row = preview.rows[r];
    if (row.weight() == 0) continue;
    std::string key = pattern_of(row) + (row.kind(row.lead()) == CellKind::word ? "+" : "");
    if (row.count(CellKind::missing) == row.width()) key += '?';
    tally.try_emplace(key, 0, r).first->second.first += row.weight();
  }
  if (tally.empty()) return std::nullopt;
  return std::ranges::max_element(tally, {}, [](auto& entry) { return entry.second; })
      ->second.second;
}

bool counts_up(const PreviewRow& row, std::size_t from, int first) {
  for (std::size_t c = from; c < row.width(); ++c) {
    if (row[c] != std::to_string(first + c - from)) return false;
  }
  return row.width() > from;
}

// Whether the row has numbers in quotes where the row below has them bare, which marks names.
bool has_quoted_numbers(const PreviewRow& row, const PreviewRow& below) {
  bool any = false;
  for (std::size_t c = 0; c < row.kinds.size(); ++c) {
    if (row.kinds[c] < CellKind::damaged) continue;
    const bool needs_quotes = row[c].find(',') != row[c].npos;
    if (!row.cells[c].quoted || needs_quotes) return false;
    any |= below.kind(c) >= CellKind::missing && !below.cells[c].quoted;
  }
  return any;
}

// Whether a lone word is one slip of the finger away from a number: O12 or x0.5, but not O1 or
// PM2.5.
bool may_be_mistyped_sample(const PreviewRow& row) {
  const std::string_view cell = row[0];
  if (row.width() != 1 || row.cells[0].quoted || row.kind(0) != CellKind::word) return false;
  if (has_letters_for_digits(cell)) return cell.size() > 2 || is_lower(cell[0]);
  const std::string_view rest = cell.substr(1);
  const bool is_fraction =
      rest.find_first_of(".,") != rest.npos && kind_of(rest) == CellKind::number;
  return is_fraction && cell[0] != '\'';
}

class StartFinder {
 public:
  StartFinder(const Preview& preview, std::size_t typical, bool ragged, const Warn& warn,
              const std::string& file)
      : preview_(preview), ragged_(ragged), warn_(warn), file_(file), start_{typical, typical} {}

  DataStart find() {
    const PreviewRow* next = filled_row(&typical(), +1);
    if (next != nullptr && has_quoted_numbers(typical(), *next)) {
      start_.row = start_.typical = next - preview_.rows.data();
    }
    for (std::size_t c = 0; c < typical().kinds.size(); ++c) {
      if (typical().kinds[c] >= CellKind::missing) start_.columns.push_back(c);
    }
    const PreviewRow* first = &typical();
    for (const PreviewRow* row = nullptr;
         (row = filled_row(first, -1)) != nullptr && is_data(*row);) {
      first = row;
    }
    start_.row = first - preview_.rows.data();
    warn_of_first_row(*first);
    const PreviewRow* above = filled_row(first, -1);
    if (above != nullptr && may_be_mistyped_sample(*above)) warn_of_header(*above);
    return start_;
  }

 private:
  const PreviewRow& typical() const { return preview_.rows[start_.typical]; }

  // The next row in this direction that is neither a comment nor blank.
  const PreviewRow* filled_row(const PreviewRow* row, int direction) const {
    const PreviewRow* last = direction > 0 ? &preview_.rows.back() : &preview_.rows.front();
    while (row != last) {
      row += direction;
      if (row->is_filled() || row->is_empty_cell()) return row;
    }
    return nullptr;
  }

  std::size_t count(const PreviewRow& row, CellKind kind) const {
    return std::ranges::count_if(start_.columns,
                                 [&](std::size_t c) { return row.kind(c) == kind; });
  }

  // Cells that hold what the data hold in their column.
  std::size_t count_values(const PreviewRow& row) const {
    return std::ranges::count_if(start_.columns, [&](std::size_t c) {
      const bool marked = typical().kind(c) > CellKind::number;
      return row.kind(c) == CellKind::number || (marked && row.kind(c) == typical().kind(c));
    });
  }

  bool is_below_names(const PreviewRow& row) const {
    const PreviewRow* above = filled_row(&row, -1);
    return above != nullptr && count(*above, CellKind::word) == start_.columns.size();
  }

  bool is_setting(const PreviewRow& row) const {
    const std::string_view key = row[row.lead()];
    return key.ends_with(':') || key.ends_with('=') ||
           stated_rate(row.typed, preview_.delimiter, '.');
  }

  bool is_data(const PreviewRow& row) const {
    if (has_numbers_for_names(row, typical())) {
      // Below the names, "x,1.5" is a sample with a bad cell.
      return count_values(row) > 0 && !row.cells[0].quoted && is_below_names(row) &&
             what_name_says(row[0]) == NameSays::maybe_either;
    }
    // BIOPAC writes each channel's length below its name, and nothing below that of the time.
    if (row[0].empty() && start_.columns.front() == 0 && is_below_names(row) && stands_out(row)) {
      return false;
    }
    if (count_values(row) == 0) return is_data_without_values(row);
    const bool full = row.width() > start_.columns.back() || (ragged_ && count_values(row) > 1);
    if (row.kind(row.lead()) != CellKind::word) {
      const bool prose = row.count(CellKind::word) > 1 && row.width() != typical().width();
      return !prose || is_below_names(row);
    }
    if (row.lead() + 1 < start_.columns.front()) return true;  // with a setting beside it
    if (is_setting(row)) return false;
    if (is_below_names(row)) return true;
    if (row.lead() < start_.columns.front()) return full;  // with a label before it
    if (row.width() == typical().width() && !counts_up(row, 1, 1)) warn_of_header(row);
    return false;
  }

  bool is_data_without_values(const PreviewRow& row) const {
    if (count(row, CellKind::word) + count(row, CellKind::tagged) +
            count(row, CellKind::timestamp) >
        0) {
      return row.width() == 1 && is_below_names(row) && is_stray_word(row);
    }
    if (row.width() > 1 && is_below_names(row) && is_units_row(row, start_.columns)) {
      warn_of_header(row);  // a dash may stand for no unit or for a missing sample
      return false;
    }
    return !row.is_filled() || count(row, CellKind::missing) + count(row, CellKind::damaged) > 0;
  }

  // A lone word below a row of words is either a bad sample below a name, for which this returns
  // true, or a name below a title.
  bool is_stray_word(const PreviewRow& row) const {
    if (is_units_row(row, start_.columns) || is_lone_setting(row[0]) ||
        row[0].find_first_of("([") != row[0].npos || std::ranges::none_of(row[0], is_letter)) {
      return false;
    }
    const bool phrase = row[0].find(' ') != row[0].npos;
    if (start_.columns.size() > 1) return !phrase && what_name_says(row[0]) != NameSays::time;
    const std::string_view above = (*filled_row(&row, -1))[0];
    if (what_name_says(above) == NameSays::signal) return true;
    const bool title = above.find_first_of(" :=") != above.npos && !above.ends_with(')');
    if (title || what_name_says(row[0]) == NameSays::signal) return false;
    if (!above.empty() && is_lower(above[0])) return true;
    warn_of_header(row);
    return false;
  }

  void warn_of_header(const PreviewRow& row) const {
    warn_(fmt::format(
        "{}:{}: '{}' is taken for part of the header; if it is a sample, correct it, and "
        "if not, --skip-rows {} silences this",
        file_, row.place.line, excerpt(row.typed), row.place.line));
  }

  struct Below {
    double rows = 0, fractions = 0, largest = 0;

    bool has_fractions() const { return rows >= 2 && 2 * fractions > rows; }
  };

  Below below(const PreviewRow& row, std::size_t column) const {
    Below below;
    for (const PreviewRow* next = &row; (next = filled_row(next, +1)) != nullptr;) {
      if (next->kind(column) != CellKind::number) continue;
      const std::string_view cell = (*next)[column];
      const double value = parse_number(cell, ',').value_or(0);
      below.rows += 1;
      below.fractions += cell.find_first_of(".,") != cell.npos ? 1 : 0;
      below.largest = std::max(below.largest, std::abs(parse_number(cell, '.').value_or(value)));
    }
    return below;
  }

  // Whether the row holds whole numbers far larger than the fractions below them, as a header of
  // lengths, rates or wavelengths does.
  bool stands_out(const PreviewRow& row) const {
    constexpr double largest_digit = 9;
    constexpr double times_larger = 3;
    return row.is_filled() && std::ranges::all_of(start_.columns, [&](std::size_t c) {
             if (!is_digits(row[c])) return c == 0 && row[c].empty();
             const Below rest = below(row, c);
             const double value = parse_number(row[c], '.').value_or(0);
             return rest.has_fractions() &&
                    value > std::max(largest_digit, times_larger * rest.largest);
           });
  }

  // 0,1,2 above rows of fractions is how pandas names columns.
  bool numbers_the_columns(const PreviewRow& row) const {
    const bool counts =
        (row.width() > 1 && counts_up(row, 0, 0)) || (row.width() > 2 && counts_up(row, 0, 1));
    return counts && filled_row(&row, -1) == nullptr &&
           std::ranges::all_of(start_.columns,
                               [&](std::size_t c) { return below(row, c).has_fractions(); });
  }

  // The value in all of a row's columns of data, if they have the same one.
  std::optional<double> uniform_value(const PreviewRow* row) const {
    if (row == nullptr) return std::nullopt;
    const bool uniform =
        std::ranges::all_of(start_.columns, [&](std::size_t c) { return (*row)[c] == (*row)[0]; });
    return uniform ? parse_number((*row)[0], '.') : std::nullopt;
  }

  // Empatica's wristbands write the start time and then the rate above each column, with no names.
  // The time is a Unix time, which is read as the first sample, or a date, which is not.
  bool warn_of_start_and_rate(const PreviewRow& first) const {
    constexpr double highest_rate = 1e6;
    const PreviewRow* above = filled_row(&first, -1);
    const bool dated = above != nullptr &&
                       count(*above, CellKind::timestamp) == start_.columns.size() &&
                       (*above)[0].find(':') != std::string_view::npos;
    if (!dated && !is_likely_unix_time(uniform_value(&first).value_or(0))) return false;
    const PreviewRow* second = dated ? &first : filled_row(&first, +1);
    const double rate = uniform_value(second).value_or(0);
    if (!(rate > 0 && rate <= highest_rate) || (dated && rate != std::floor(rate))) return false;
    warn_(fmt::format(
        "{}:{}: '{}' and '{}' look like a start time and a rate, but {} read as data; if they "
        "are, use --skip-rows {} --rate {}",
        file_, (dated ? *above : first).place.line, excerpt((dated ? *above : first)[0]),
        excerpt((*second)[0]), dated ? "the second is" : "are", second->place.line, rate));
    return true;
  }

  void warn_of_first_row(const PreviewRow& row) const {
    if (warn_of_start_and_rate(row) || (!numbers_the_columns(row) && !stands_out(row))) return;
    const PreviewRow* last = &row;
    for (const auto* next = filled_row(last, +1); next != nullptr && stands_out(*next);
         next = filled_row(last, +1)) {
      last = next;
    }
    warn_(fmt::format(
        "{}:{}: '{}' is read as samples; if it is part of the header, use --skip-rows {}", file_,
        row.place.line, excerpt(row.typed), last->place.line));
  }

  const Preview& preview_;
  bool ragged_;
  const Warn& warn_;
  const std::string& file_;
  DataStart start_;
};

}  // namespace

std::optional<DataStart> find_data_start(const Preview& preview, bool ragged, const Warn& warn,
                                         const std::string& file) {
  const auto typical = typical_row(preview);
  if (!typical) return std::nullopt;
  return StartFinder(preview, *typical, ragged, warn, file).find();
}

bool has_numbers_for_names(const PreviewRow& row, const PreviewRow& typical) {
  if (has_quoted_numbers(row, typical)) return true;
  if (typical.kind(0) < CellKind::missing || row.width() != typical.width()) return false;
  if (row[0].empty()) return row.place.line == 1 && counts_up(row, 1, 0);
  const bool axis = row.kind(0) == CellKind::word && what_name_says(row[0]) != NameSays::nothing;
  return axis && row.count(CellKind::timestamp) == 0;
}

bool is_units_row(const Row& row, const std::vector<std::size_t>& columns) {
  return std::ranges::all_of(
      columns, [&](std::size_t c) { return row[c].empty() || is_unit(row.cells[c].content()); });
}

}  // namespace wavebank
