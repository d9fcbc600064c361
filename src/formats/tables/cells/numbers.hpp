#pragma once

#include <optional>
#include <string_view>

namespace wavebank {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == text.npos;
}
// Each range has both its ends, so the answer is the same whether or not char is signed.
inline bool is_lower(char c) { return c >= 'a' && c <= 'z'; }
inline bool is_upper(char c) { return c >= 'A' && c <= 'Z'; }
// Every byte beyond ASCII counts as a letter.
inline bool is_letter(char c) { return (c & 0x80) != 0 || is_lower(c) || is_upper(c); }

// Without spaces, tabs and no-break spaces at either end.
std::string_view trimmed(std::string_view text);

// The number that the whole text spells, with '.' or ',' as the `decimal` mark. It may have a
// leading + or Unicode minus, a Fortran exponent (1D3, 0.1-100) and thousands in groups of three.
// A mark for a missing value (NaN, NA, #N/A, null, -, MM, ***, ...) gives NaN; too large a number,
// infinity.
std::optional<double> parse_number(std::string_view text, char decimal);

// How many characters follow the decimal mark; 0 if there is none.
inline std::size_t size_after_mark(std::string_view text, char decimal) {
  const std::size_t mark = text.find(decimal);
  return mark == text.npos ? 0 : text.size() - mark - 1;
}

// Whether the text is like 1,234 or 1.234, which the decimal mark changes a thousandfold.
bool could_be_thousands(std::string_view text);

// What --decimal calls the mark that is not this one.
inline const char* other_decimal_name(char decimal) { return decimal == '.' ? "comma" : "point"; }

// A number with a label before it or a unit after it: "temp:21.5", "10 ms", "$3".
struct TaggedNumber {
  std::string_view label, number, unit;
};
std::optional<TaggedNumber> split_tagged(std::string_view text, char decimal);

// The power of ten that a suffix stands for in 812.4K, 3.1M, 2B and 1.5T.
std::optional<int> power_of_suffix(std::string_view suffix);

// The number of fewest digits that is within `tolerance` of `value`.
struct RoundNumber {
  double value;
  int digits;
};
RoundNumber roundest(double value, double tolerance);

}  // namespace wavebank
