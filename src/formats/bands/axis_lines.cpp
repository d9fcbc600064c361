#include "formats/bands/axis_lines.hpp"

#include <algorithm>
#include <charconv>
#include <vector>

#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/cells/text_output.hpp"

namespace wavebank {
namespace {

constexpr std::string_view axis_mark = "#axis ";
constexpr std::string_view ends_axis_line = ",;|\t\"\r\n";

// As in a URL, for whatever could be taken for a delimiter, a quote or another encoding.
void put_percent_encoded(TextOutput& out, std::string_view text) {
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte > '~' || c == '%' || ends_axis_line.find(c) != ends_axis_line.npos) {
      out.put(fmt::format("%{:02X}", byte));
    } else {
      out.put(c);
    }
  }
}

std::string percent_decoded(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    auto byte = static_cast<unsigned char>(text[i]);
    if (text[i] == '%' && i + 2 < text.size()) {
      std::from_chars(text.begin() + i + 1, text.begin() + i + 3, byte, 16);
      i += 2;
    }
    plain += static_cast<char>(byte);
  }
  return plain;
}

}  // namespace

bool is_axis_line(std::string_view line) {
  return line.substr(line.starts_with('"') ? 1 : 0).starts_with(axis_mark);
}

void write_axis_lines(const File& out, const ListedAxis& axis) {
  TextOutput lines(out);
  axis.for_each_row(0, axis.rows(), [&](std::uint64_t row, std::string_view text) {
    lines.put(axis_mark);
    lines.put_integer(row);
    lines.put(' ');
    put_percent_encoded(lines, text);
    lines.put('\n');
  });
  lines.flush();
}

void read_axis_lines(const Input& prepared, SignalInfo& signal, const Warn& warn) {
  ListedAxis* axis = listed_axis(signal);
  if (axis == nullptr) return;
  // The file's size bounds the memory, whatever length the metadata claims.
  std::vector<bool> seen(std::min(*signal.length, prepared.size()));
  RowReader lines(prepared, {prepared.position()}, no_delimiter);
  while (!lines.ahead().empty()) {
    const std::uint64_t number = lines.place().line;
    std::string_view line = lines.next_line();
    if (!is_axis_line(line)) continue;
    line.remove_prefix(line.find(axis_mark) + axis_mark.size());
    line = line.substr(0, line.find_first_of(ends_axis_line));
    std::uint64_t row = seen.size();
    const char* end = std::from_chars(line.begin(), line.end(), row).ptr;
    if (row >= seen.size() || seen[row]) {
      fail("{}:{}: this row of the axis stands twice, or past the signal's end; remove it",
           prepared.name(), number);
    }
    seen[row] = true;
    axis->put(row, percent_decoded(trimmed({end, line.end()})), prepared.name());
  }
  finish_listed_axis(signal, prepared.name(), warn);
}

}  // namespace wavebank
