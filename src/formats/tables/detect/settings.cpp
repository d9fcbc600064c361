#include "formats/tables/detect/settings.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <string>

#include "base/words.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/cells/rows.hpp"
#include "formats/tables/detect/vocabulary.hpp"

namespace wavebank {
namespace {

// The keys are written without spaces. A short key counts only if no word comes before it, since
// "heart rate" is not a sample rate.
constexpr std::string_view rate_keys =
    "samplerate samplingrate samplefrequency samplingfrequency samplingfreq samplefreq scanrate "
    "acquisitionrate datarate samplespersecond abtastrate abtastfrequenz messrate";
constexpr std::string_view short_rate_keys = "rate fs sr srate sfreq";
constexpr std::string_view interval_keys =
    "sampleinterval samplinginterval sampleperiod samplingperiod deltax deltat xincrement "
    "timeincrement timestep timeinterval logginginterval";
constexpr std::string_view short_interval_keys =
    "interval increment dt xincr xinc tinc hresolution";

// Undoes the rounding error of one multiplication or division, where the result is a short decimal.
double without_noise(double value) {
  constexpr double two_roundings = 5e-16;
  constexpr int most_digits = 12;
  const RoundNumber round = roundest(value, two_roundings * value);
  return round.digits <= most_digits ? round.value : value;
}

std::optional<double> hertz_in(std::string_view unit) {
  const std::string lower = lower_case(unit);
  constexpr std::string_view per_second = "hz hertz sps s/s sa/s samples/s samples/sec";
  if (is_one_of(lower, per_second)) return 1;
  if (lower.empty() || !is_one_of(lower.substr(1), per_second)) return std::nullopt;
  if (lower[0] == 'k') return 1e3;
  if (lower[0] == 'm') return unit == "mHz" ? 1e-3 : 1e6;
  return lower[0] == 'g' ? std::optional(1e9) : std::nullopt;
}

bool is_rate_or_time_unit(std::string_view word) { return hertz_in(word) || time_unit(word); }

// A word or a number, and the punctuation before it.
struct SettingToken {
  std::string_view gap, text;
};

// The length of the number that `text` starts with. `marks` may stand between its digits.
std::size_t number_size(std::string_view text, std::string_view marks) {
  const auto digit_at = [&](std::size_t i) { return i < text.size() && is_digit(text[i]); };
  std::size_t i = 0;
  while (digit_at(i) || (digit_at(i + 1) && marks.find(text[i]) != marks.npos)) ++i;
  if (text.find_first_of("eE", i) != i) return i;
  std::size_t end = text.find_first_of("+-", i) == i + 1 ? i + 2 : i + 1;
  if (!digit_at(end)) return i;
  while (digit_at(end)) ++end;
  return end;
}

std::size_t word_size(std::string_view text) {
  const auto in_word = [](char c) { return is_letter(c) || is_digit(c) || c == '/'; };
  return std::ranges::find_if_not(text, in_word) - text.begin();
}

std::vector<SettingToken> setting_tokens(std::string_view line, char delimiter) {
  std::vector<SettingToken> tokens;
  for (std::size_t gap = 0; gap < line.size();) {
    const std::string_view rest = line.substr(gap);
    const bool own_cell = delimiter == ',' && gap > 0 && line[gap - 1] == ',';
    const std::string_view marks = own_cell || rest[0] == ',' ? "." : ".,";
    const std::size_t size = is_letter(rest[0]) ? word_size(rest) : number_size(rest, marks);
    if (size == 0) {
      ++gap;
    } else {
      tokens.push_back({line.substr(0, gap), rest.substr(0, size)});
      line = rest.substr(size);
      gap = 0;
    }
  }
  return tokens;
}

bool joins_words(std::string_view gap) { return gap == " " || gap == "_" || gap == "-"; }

// The tokens after a key: perhaps a unit or a channel, a number, perhaps a unit.
std::optional<double> rate_after_key(std::span<const SettingToken> rest, bool interval,
                                     char decimal) {
  std::string_view unit;
  for (; !rest.empty() && is_letter(rest[0].text[0]); rest = rest.subspan(1)) {
    if (is_rate_or_time_unit(rest[0].text)) {
      unit = rest[0].text;
    } else if (!is_one_of(lower_case(rest[0].text), "in of is analog ch1 ch2 ch3 ch4")) {
      return std::nullopt;
    }
  }
  if (rest.empty() || rest[0].gap.ends_with('-')) return std::nullopt;
  auto value = parse_number(rest[0].text, decimal);
  if (!value) value = parse_number(rest[0].text, decimal == '.' ? ',' : '.');
  if (rest.size() > 1) {
    const SettingToken& next = rest[1];
    const bool attached = next.gap.empty() || next.gap == " ";
    if (is_rate_or_time_unit(next.text)) {
      unit = next.text;
    } else if ((attached && unit.empty() && is_letter(next.text[0])) || next.gap == ":" ||
               next.gap == "/") {
      return std::nullopt;  // an unknown unit, a clock time or a fraction
    }
  }
  if (!value || *value <= 0) return std::nullopt;
  double rate = interval ? rate_of_step(*value) : *value;
  if (const auto hertz = hertz_in(unit)) rate = without_noise(*value * *hertz);
  if (const auto time = time_unit(unit)) rate = rate_of_step(*value * time->seconds);
  return std::isnormal(rate) ? std::optional(rate) : std::nullopt;
}

// "2 msec/sample" needs no key.
std::optional<double> rate_without_key(std::span<const SettingToken> tokens, char decimal) {
  constexpr std::string_view per_sample = "/sample";
  if (tokens.size() != 2 || !tokens[1].text.ends_with(per_sample)) return std::nullopt;
  SettingToken unit = tokens[1];
  unit.text.remove_suffix(per_sample.size());
  return rate_after_key(std::array{tokens[0], unit}, true, decimal);
}

}  // namespace

std::optional<double> stated_rate(std::string_view line, char delimiter, char decimal) {
  constexpr std::size_t longest_setting = 1024;
  constexpr std::size_t most_key_words = 3;  // "samples per second"
  const auto tokens = setting_tokens(line.substr(0, longest_setting), delimiter);
  for (std::size_t first = 0; first < tokens.size(); ++first) {
    const bool alone =
        first == 0 || !joins_words(tokens[first].gap) || !is_letter(tokens[first - 1].text[0]);
    std::string key;
    for (std::size_t last = first; last < std::min(first + most_key_words, tokens.size()); ++last) {
      if (last > first && !joins_words(tokens[last].gap)) break;
      key += lower_case(tokens[last].text);
      const bool rate = is_one_of(key, rate_keys) || (alone && is_one_of(key, short_rate_keys));
      const bool interval =
          is_one_of(key, interval_keys) || (alone && is_one_of(key, short_interval_keys));
      if (!rate && !interval) continue;
      const auto found = rate_after_key(std::span(tokens).subspan(last + 1), interval, decimal);
      if (found) return found;
    }
  }
  return rate_without_key(tokens, decimal);
}

bool is_lone_setting(std::string_view text) {
  const std::size_t end_of_key = text.find_first_of(",;\t");
  if (text.find_first_of(":=") != text.npos || stated_rate(text, no_delimiter, '.')) return true;
  return end_of_key != text.npos && (is_key_of_unit(text.substr(0, end_of_key)) ||
                                     parse_number(trimmed(text.substr(end_of_key + 1)), '.'));
}

double rate_of_step(double seconds) { return without_noise(1 / seconds); }

}  // namespace wavebank
