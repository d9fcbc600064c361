#include "formats/tables/cells/numbers.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <string>

#include "base/words.hpp"
#include "formats/tables/detect/vocabulary.hpp"
#include "io/encoding.hpp"

namespace wavebank {
namespace {

constexpr std::string_view missing_marks =
    "na n/a #n/a #nv #n/b #n/d #Н/Д <na> null none nil missing ? - -- --- . — – 1.#qnan -1.#qnan "
    "1.#ind -1.#ind 1.#inf -1.#inf ∞ -∞ − .. ... n.a. n.d.";

bool is_missing_mark(std::string_view text) {
  constexpr std::size_t longest_mark = 8;
  // Fortran fills a field with stars, which NASA's tables use for a missing value. A lone star is a
  // footnote mark.
  constexpr std::size_t widest_field = 16;
  if (text.find_first_not_of('*') == text.npos)
    return text.size() > 1 && text.size() <= widest_field;
  // NOAA's buoys write MM. In lower case it is a unit.
  return text == "MM" ||
         (text.size() <= longest_mark && is_one_of(lower_case(text), missing_marks));
}

bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

// Moves a sign, if there is one, from `text` to `plain`.
bool take_sign(std::string_view& text, std::string& plain) {
  const bool minus = take_prefix(text, "-") || take_prefix(text, "−") || take_prefix(text, "–");
  if (minus) plain += '-';
  return minus || take_prefix(text, "+");
}

std::size_t take_digits(std::string_view& text, std::string& plain) {
  const std::size_t count = std::ranges::find_if_not(text, is_digit) - text.begin();
  plain += text.substr(0, count);
  text.remove_prefix(count);
  return count;
}

bool take_group_mark(std::string_view& text, char decimal) {
  const auto marks = std::to_array<std::string_view>(
      {decimal == '.' ? "," : ".", " ", "'", "’", "\u00A0", "\u202F", "\u2009", "\xA0"});
  return std::ranges::any_of(marks, [&](auto mark) { return take_prefix(text, mark); });
}

// The number rewritten in the form that from_chars takes, or "" if the text is not a number.
std::string normalised_number(std::string_view text, char decimal) {
  std::string plain;
  take_sign(text, plain);
  const bool zero_first = text.starts_with('0');
  const std::size_t whole = take_digits(text, plain);
  while (whole >= 1 && whole <= 3 && !zero_first && take_group_mark(text, decimal)) {
    if (take_digits(text, plain) != 3) return "";
  }
  std::size_t fraction = 0;
  if (take_prefix(text, {&decimal, 1})) {
    plain += '.';
    fraction = take_digits(text, plain);
    if (fraction == 0 && decimal == ',') return "";
  }
  if (text.empty()) return plain;
  const bool lettered = std::string_view("eEdD").find(text.front()) != text.npos;
  if (lettered) text.remove_prefix(1);
  plain += 'e';
  const bool has_sign = take_sign(text, plain);
  const std::size_t exponent = take_digits(text, plain);
  // Fortran drops the letter before an exponent of three digits: 0.123-100.
  const bool fortran = has_sign && exponent == 3 && whole <= 1 && fraction > 2;
  return text.empty() && (lettered || fortran) ? plain : "";
}

std::optional<double> parse_plain_number(std::string_view text) {
  double value = 0;
  const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (text.empty() || end != text.data() + text.size()) return std::nullopt;
  if (fault == std::errc()) return value;
  // The number is out of range: too small for a double, or too large.
  const bool tiny =
      text.find('-', 1) != text.npos || text.find_first_of("123456789") > text.find('.');
  return tiny ? 0 : std::numeric_limits<double>::infinity();
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  while (take_prefix(text, " ") || take_prefix(text, "\t") || take_prefix(text, "\u00A0")) {
  }
  while (text.ends_with(' ') || text.ends_with('\t') || text.ends_with("\u00A0")) {
    text.remove_suffix(text.back() == '\xA0' ? 2 : 1);
  }
  return text;
}

std::optional<double> parse_number(std::string_view text, char decimal) {
  if (decimal == '.' || text.find('.') == text.npos) {
    if (const auto value = parse_plain_number(text)) return value;
  }
  if (const auto value = parse_plain_number(normalised_number(text, decimal))) return value;
  if (is_missing_mark(text)) return std::nan("");
  if (take_prefix(text, "+") && !text.empty() && is_letter(text[0]))
    return parse_plain_number(text);
  return std::nullopt;
}

bool could_be_thousands(std::string_view text) {
  if (text.size() < 5 || (text[text.size() - 4] != ',' && text[text.size() - 4] != '.')) {
    return false;
  }
  return parse_number(text, '.') && parse_number(text, ',');
}

std::optional<TaggedNumber> split_tagged(std::string_view text, char decimal) {
  TaggedNumber tagged;
  std::size_t start = text.find_first_of(":=") + 1;
  if (start > 0 && !is_letter(text.front())) return std::nullopt;
  for (const std::string_view currency : {"$", "€", "£", "¥"}) {
    if (text.starts_with(currency)) start = currency.size();
  }
  const std::size_t last = text.find_last_of("0123456789", text.find_first_of("/^", start));
  if (last == text.npos || last < start) return std::nullopt;
  tagged.label = text.substr(0, start);
  tagged.number = trimmed(text.substr(start, last + 1 - start));
  tagged.unit = trimmed(text.substr(last + 1));
  if (tagged.unit.empty()) {
    if (start == 0) return std::nullopt;
  } else if (!power_of_suffix(tagged.unit) && !is_unit(valid_utf8(tagged.unit))) {
    return std::nullopt;
  }
  return parse_number(tagged.number, decimal) ? std::optional(tagged) : std::nullopt;
}

std::optional<int> power_of_suffix(std::string_view suffix) {
  if (suffix == "k") return 3;
  const std::size_t place =
      suffix.size() == 1 ? std::string_view("KMBT").find(suffix) : suffix.npos;
  return place == suffix.npos ? std::nullopt : std::optional(3 * static_cast<int>(place + 1));
}

RoundNumber roundest(double value, double tolerance) {
  if (std::abs(value) <= tolerance) return {0, 0};
  constexpr int all_digits = std::numeric_limits<double>::max_digits10;
  for (int digits = 1; digits < all_digits; ++digits) {
    std::array<char, 32> text{};
    const char* end =
        std::to_chars(text.begin(), text.end(), value, std::chars_format::scientific, digits - 1)
            .ptr;
    double rounded = 0;
    std::from_chars(text.data(), end, rounded);
    if (std::abs(rounded - value) <= tolerance) return {rounded, digits};
  }
  return {value, all_digits};
}

}  // namespace wavebank
