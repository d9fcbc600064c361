#include "formats/filters/tap_tokens.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "base/errors.hpp"
#include "base/limits.hpp"

namespace wavebank {
namespace {

// Both sides of the largest bank, with a separator after each tap, and as much again for titles.
constexpr std::size_t most_tap_tokens = 8 * limits::bank_channels * limits::taps;

bool has_digit_at(std::string_view text, std::size_t place) {
  return place < text.size() && text[place] >= '0' && text[place] <= '9';
}

std::string with_plain_signs(std::string_view text) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 16> plain_forms{{
      {"\u2212", "-"},
      {"\u2010", "-"},
      {"\u2011", "-"},
      {"\u2012", "-"},
      {"\u2013", "-"},
      {"\u2014", "-"},
      {"\uFE63", "-"},
      {"\uFF0D", "-"},
      {"\u00A0", " "},
      {"\u2002", " "},
      {"\u2003", " "},
      {"\u2009", " "},
      {"\u202F", " "},
      {"\u200B", ""},
      {"\r\n", "\n"},
      {"\r", "\n"},
  }};
  std::string plain;
  while (!text.empty()) {
    const auto* form = std::ranges::find_if(
        plain_forms, [&](const auto& pair) { return text.starts_with(pair.first); });
    if (form == plain_forms.end()) {
      plain += text.front();
      text.remove_prefix(1);
      continue;
    }
    text.remove_prefix(form->first.size());
    // Typesetters group the digits of a long number with thin spaces.
    const bool groups_digits = (form->first == "\u2009" || form->first == "\u202F") &&
                               has_digit_at(plain, plain.size() - 1) && has_digit_at(text, 0);
    if (!groups_digits) plain += form->second;
  }
  return plain;
}

// Whether numbers are written like 0,4829. Whole numbers with commas between them never start so.
bool has_decimal_commas(std::string_view text) {
  bool found = false;
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (text[i - 1] != '0' || has_digit_at(text, i - 2) || !has_digit_at(text, i + 1)) continue;
    if (text[i] == '.') return false;
    found = found || (text[i] == ',' && (has_digit_at(text, i + 2) || text[i + 1] == '5'));
  }
  return found;
}

std::optional<double> decimal_value(std::string word) {
  if (word.starts_with('+')) word.erase(0, 1);
  std::ranges::replace(word, ',', '.');
  std::ranges::replace_if(word, [](char c) { return c == 'D' || c == 'd'; }, 'e');  // Fortran
  double value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || end != word.data() + word.size()) return std::nullopt;
  return value;
}

// A finite decimal number, or a fraction such as -1/8.
std::optional<double> tap_value(const std::string& word) {
  const std::size_t slash = word.find('/');
  const std::optional<double> top = decimal_value(word.substr(0, slash));
  const std::optional<double> bottom =
      slash == std::string::npos ? 1 : decimal_value(word.substr(slash + 1));
  if (!top || !bottom || !std::isfinite(*top / *bottom)) return std::nullopt;
  return *top / *bottom + 0.0;
}

// Neither 50% nor a spreadsheet's #N/A starts a comment, since that would drop taps unnoticed.
std::string_view without_comment(std::string_view line) {
  static constexpr std::array cell_errors{"#N/A",  "#DIV/0!", "#NAME?", "#NULL!",
                                          "#NUM!", "#REF!",   "#VALUE!"};
  line = line.substr(0, line.find("//"));
  for (std::size_t i = 0; i < line.size(); ++i) {
    const auto starts_here = [&](const char* text) { return line.substr(i).starts_with(text); };
    if (line[i] == '%' && !has_digit_at(line, i - 1)) return line.substr(0, i);
    if (line[i] == '#' && std::ranges::none_of(cell_errors, starts_here)) return line.substr(0, i);
  }
  return line;
}

// Appends the tokens of one line, or stops once they are past the limit.
void split_tap_line(std::string_view line, bool decimal_commas, std::vector<TapToken>& tokens) {
  static constexpr std::string_view marks = "=[];,";
  static constexpr std::string_view separators = "\t;,&|";
  static constexpr std::string_view blanks = " \t&|\"'$\\`";
  const auto ends_word = [&](std::size_t i) {
    if (decimal_commas && line[i] == ',' && has_digit_at(line, i - 1) &&
        has_digit_at(line, i + 1)) {
      return false;
    }
    return marks.find(line[i]) != marks.npos || blanks.find(line[i]) != blanks.npos;
  };
  std::size_t field = 0;
  std::size_t field_start = 0;
  for (std::size_t i = 0; i < line.size() && tokens.size() <= most_tap_tokens;) {
    const std::size_t start = i;
    if (ends_word(i)) {
      if (marks.find(line[i]) != marks.npos) tokens.push_back({std::string(1, line[i])});
      if (separators.find(line[i++]) == separators.npos) continue;
      ++field;
      field_start = i;
      continue;
    }
    std::string word;
    // A typeset minus sign may stand a space apart from its digits.
    if (line.substr(i, 2) == "- " && has_digit_at(line, i + 2)) {
      word = "-";
      i += 2;
    }
    while (i < line.size() && !ends_word(i)) word += line[i++];
    tokens.push_back({word, tap_value(word), field, start - field_start});
  }
}

}  // namespace

std::vector<TapLine> tap_lines(std::string_view text, const std::string& file) {
  if (text.find('\0') != std::string_view::npos) {
    fail("{}: is not text, so it holds no filters; check that this is the right file", file);
  }
  const std::string plain = with_plain_signs(text);
  const bool decimal_commas = has_decimal_commas(plain);
  std::vector<TapLine> lines;
  std::size_t count = 0;
  bool continued = false;
  for (std::size_t start = 0, number = 1; start < plain.size(); ++number) {
    const std::size_t end = std::min(plain.find('\n', start), plain.size());
    std::string_view line = std::string_view(plain).substr(start, end - start);
    start = end + 1;
    line = without_comment(line);
    line = line.substr(0, line.find_last_not_of(" \t") + 1);
    const bool continues = line.ends_with("...");
    if (continues) line.remove_suffix(3);

    if (!continued) lines.push_back({number});
    std::vector<TapToken>& tokens = lines.back().tokens;
    count -= tokens.size();
    split_tap_line(line, decimal_commas, tokens);
    count += tokens.size();
    if (count > most_tap_tokens) {
      fail(
          "{}: holds more than a bank can, which is {} filters of {} taps; check that this is the "
          "right file",
          file, limits::bank_channels, limits::taps);
    }
    continued = continues && !tokens.empty();
    if (tokens.empty()) lines.pop_back();
  }
  return lines;
}

}  // namespace wavebank
