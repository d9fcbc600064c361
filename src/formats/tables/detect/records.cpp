#include "formats/tables/detect/records.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "base/words.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/date_columns.hpp"
#include "formats/tables/detect/settings.hpp"

namespace wavebank {
namespace {

bool holds_only_numbers(const Row& row) {
  return !row.is_blank() && row.typed.find(',') == row.typed.npos &&
         std::ranges::all_of(
             row.cells, [](const Cell& cell) { return parse_number(cell.text, '.').has_value(); });
}

// Takes the length and the rate from "NPTS= 7814, DT= .005 SEC", or from "7814 .005 NPTS, DT".
void read_declaration(const Row& row, WrappedRecord& record) {
  constexpr std::string_view key = "npts";
  const std::string line = lower_case(row.typed);
  if (!record.rate_hz) record.rate_hz = stated_rate(line, ' ', '.');
  const std::size_t at = line.find(key);
  if (at == line.npos) return;
  const bool values_first = is_digits(row[0]) && lower_case(row[2]).starts_with(key);
  const std::size_t number =
      std::min(values_first ? line.find_first_not_of(" \t")
                            : line.find_first_not_of(" \t=:", at + key.size()),
               line.size());
  std::from_chars(line.data() + number, line.data() + line.size(), record.length);
  const double step = values_first ? parse_number(row[1], '.').value_or(0) : 0;
  if (step > 0 && std::isnormal(1 / step)) record.rate_hz = rate_of_step(step);
}

}  // namespace

std::optional<WrappedRecord> find_wrapped_record(const Input& prepared, Place start) {
  constexpr int longest_header = 64;  // lines
  RowReader reader(prepared, start, ' ');
  // Most texts are told apart here, without splitting their lines at blanks.
  constexpr std::size_t header_bytes = 8192;
  if (lower_case(reader.ahead().substr(0, header_bytes)).find("npts") == std::string::npos)
    return {};

  WrappedRecord record;
  Row row;
  for (int line = 0;; ++line) {
    if (line == longest_header || !reader.next(row)) return std::nullopt;
    split_joined_numbers(row);
    if (record.length > 0 && holds_only_numbers(row)) break;
    read_declaration(row, record);
  }
  record.data = row.place;
  const std::size_t width = row.width();
  std::uint64_t rows = 1;
  while (reader.next(row)) rows += row.is_blank() || row.is_comment() ? 0 : 1;
  // A table has a row for each point, give or take one. Two columns are more likely a time and a
  // value that were cut short, unless they make up the count.
  const bool is_table = rows + 1 >= record.length && rows <= record.length + 1;
  const bool wraps = width != 2 || rows == (record.length + 1) / 2;
  return wraps && !is_table ? std::optional(record) : std::nullopt;
}

std::optional<std::uint64_t> take_year_range(std::string_view& text, Place& place) {
  constexpr std::size_t year_and_months = 13;
  std::string_view rest = text;
  Place next = place;
  Row row;
  const auto take_year = [&] {
    if (rest.empty()) return false;
    take_row(rest, ' ', next, row);
    return is_likely_year(parse_number(row[0], '.').value_or(0));
  };
  if (!take_year() || row.width() != 2 || !is_likely_year(parse_number(row[1], '.').value_or(0))) {
    return std::nullopt;
  }
  const std::string_view first_year = row[0];
  if (!take_year() || row[0] != first_year || row.width() != year_and_months) return std::nullopt;
  const char* begin = row.typed.data();
  place = row.place;
  const char* end = nullptr;
  std::uint64_t end_line = 0;
  do {
    end = rest.data();
    end_line = next.line;
  } while (take_year());
  // Only the value that marks a missing month may end the data. Anything else is a bad row.
  const bool has_notes = end != rest.data() && row.width() == 1 && holds_only_numbers(row);
  text = {begin, has_notes ? end : text.data() + text.size()};
  return has_notes ? std::optional(end_line) : std::nullopt;
}

}  // namespace wavebank
