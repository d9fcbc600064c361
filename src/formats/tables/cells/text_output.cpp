#include "formats/tables/cells/text_output.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/preview.hpp"

namespace wavebank {
namespace {

constexpr auto powers_of_ten = [] {
  std::array<double, 23> powers{1};  // all that are exact
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

// Whether a name starts like a formula, a comment or an escaped name, or is a number such as 1,5,
// which is in quotes in the data too.
bool needs_apostrophe(std::string_view name) {
  return name.find_first_of("=+-@\t\r#'") == 0 ||
         (name.find(',') != name.npos && kind_of(name) == CellKind::number);
}

// Shortens the number units / 10^decimals by runs of this many zeros.
template <int Zeros>
void drop_zeros(std::uint64_t& units, int& decimals) {
  constexpr auto power = static_cast<std::uint64_t>(powers_of_ten[Zeros]);
  for (; decimals >= Zeros && units % power == 0; decimals -= Zeros) units /= power;
}

std::string in_quotes(std::string_view text) {
  std::string cell = "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

}  // namespace

TextOutput::TextOutput(const File& out, char delimiter)
    : out_(out), delimiter_(delimiter), bytes_(std::size_t{1} << 18) {}

void TextOutput::put(std::string_view text) {
  if (used_ + text.size() > bytes_.size()) reserve(text.size());
  used_ += text.copy(bytes_.data() + used_, text.size());
}

void TextOutput::reserve(std::size_t count) {
  if (!holding_) flush();
  if (used_ + count > bytes_.size()) bytes_.resize(2 * (used_ + count));
}

void TextOutput::put_cell(std::string_view text) {
  const bool plain = std::ranges::none_of(
      text, [&](char c) { return c == delimiter_ || c == '"' || c == '\n' || c == '\r'; });
  if (plain) {
    put(text);
  } else {
    put(in_quotes(text));
  }
}

// Quotes tell a reader that a name such as 1 or NA is no sample, and that "a: 1" is no setting.
void TextOutput::put_name(std::string_view name) {
  const std::string cell = std::string(needs_apostrophe(name) ? "'" : "").append(name);
  const bool word = kind_of(cell) == CellKind::word && (is_letter(cell[0]) || cell[0] == '\'') &&
                    cell.find_first_of(",;\t|:=", cell[0] == '\'' ? 2 : 0) == cell.npos;
  if (word) {
    put_cell(cell);
  } else {
    put(in_quotes(cell));
  }
}

void TextOutput::put_integer(std::uint64_t value) {
  char* start = next_free();
  used_ += std::to_chars(start, start + number_bytes, value).ptr - start;
}

void TextOutput::put_number(double value, bool single, char decimal) {
  char* start = next_free();
  char* end = single ? std::to_chars(start, start + number_bytes, static_cast<float>(value)).ptr
                     : std::to_chars(start, start + number_bytes, value).ptr;
  if (decimal != '.') std::replace(start, end, '.', decimal);
  used_ += end - start;
}

void TextOutput::put_rounded(double value, int decimals) {
  const double size = std::abs(value);
  if (!(size < 1e19) || decimals >= std::ssize(powers_of_ten)) {
    put_number(roundest(value, size * 1e-15).value);
    return;
  }
  int whole_digits = 0;
  while (size >= powers_of_ten[whole_digits]) ++whole_digits;
  if (size >= 0.1) decimals = std::clamp(15 - whole_digits, 0, decimals);
  while (decimals > 0 && size * powers_of_ten[decimals] >= 1e15) --decimals;
  auto units = static_cast<std::uint64_t>(std::rint(size * powers_of_ten[decimals]));
  if (static_cast<double>(units) >= powers_of_ten[whole_digits] * powers_of_ten[decimals]) {
    ++whole_digits;  // 9.99 became 10
  }
  drop_zeros<8>(units, decimals);
  drop_zeros<4>(units, decimals);
  drop_zeros<2>(units, decimals);
  drop_zeros<1>(units, decimals);
  if (value < 0 && units > 0) put('-');

  const int count = std::max(whole_digits, 1) + decimals + (decimals > 0 ? 1 : 0);
  char* const start = next_free();
  const char* const point = decimals > 0 ? start + count - decimals - 1 : nullptr;
  for (char* at = start + count; at != start; units /= 10) {
    if (at - 1 == point) *--at = '.';
    *--at = static_cast<char>('0' + units % 10);
  }
  used_ += count;
}

void TextOutput::flush() {
  out_.write({bytes_.data(), used_});
  used_ = 0;
}

std::string_view unescaped_name(std::string_view name) {
  return name.starts_with('\'') && needs_apostrophe(name.substr(1)) ? name.substr(1) : name;
}

}  // namespace wavebank
