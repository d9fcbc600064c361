#include "formats/tables/detect/vocabulary.hpp"

#include <algorithm>
#include <array>

#include "base/words.hpp"
#include "formats/tables/cells/numbers.hpp"

namespace wavebank {
namespace {

struct UnitSpellings {
  TimeUnit unit;
  std::string_view spellings;
};

constexpr auto time_units = std::to_array<UnitSpellings>({
    {{"ps", 1e-12}, "ps picosecond picoseconds"},
    {{"ns", 1e-9}, "ns nsec nanos nanosecond nanoseconds"},
    {{"us", 1e-6}, "us µs μs usec µsec μsec micros microsecond microseconds"},
    {{"ms", 1e-3}, "ms msec msecs millis millisec millisecond milliseconds мс"},
    {{"s", 1}, "s sec secs second seconds sek sekunden secondes segundos"},
    {{"min", 60}, "min mins minute minutes minuten"},
    {{"h", 3600}, "h hr hrs hour hours stunden"},
    {{"d", 86400}, "d day days"},
    {{"week", 604800}, "week weeks"},
    {{"month", 2629800}, "month months"},
    {{"year", 31557600}, "yr year years"},
});

constexpr std::string_view time_words =
    "time times timestamp timestamps datetime date elapsed epoch utc zeit zeitstempel uhrzeit "
    "datum temps tiempo tempo tijd tid czas fecha hora heure yyyymmdd время Время 时间 時間 時刻 "
    "시간";
constexpr std::string_view time_qualifiers =
    "stamp unix rel relative abs absolute local system sample total run log gps gmt in of the and "
    "since start decimal t x axis value exp experiment test recording measurement device sensor";
constexpr std::string_view counter_words =
    "index idx sequence seq record row counter frame scan unnamed";
constexpr std::string_view count_words =
    "n i k no nr num number id count sample samples point points step tick ticks interval";

bool names_spectral_axis(std::string_view name, const std::vector<std::string>& words) {
  constexpr std::string_view quantities =
      "wavenumber wavenumbers wavenum wellenzahl wavelength wavelengths wellenlänge frequency freq";
  // These count only as the whole name, here written without spaces.
  constexpr std::string_view whole_names =
      "wave #wave wn wl wvl lambda nm m/z 2theta 2-theta 2θ ramanshift chemicalshift";
  constexpr auto wavenumber_units =
      std::to_array<std::string_view>({"cm-1", "cm^-1", "cm⁻¹", "1/cm"});
  const std::string lower = lower_case(name);
  std::string whole = lower.substr(0, lower.find_first_of("([", 1));
  std::erase_if(whole, [](char c) { return c == ' ' || c == '_'; });
  return is_one_of(whole, whole_names) || is_one_of(words.front(), quantities) ||
         std::ranges::any_of(wavenumber_units,
                             [&](auto unit) { return lower.find(unit) != lower.npos; });
}

bool in_brackets(std::string_view text) {
  return (text.starts_with('(') && text.ends_with(')')) ||
         (text.starts_with('[') && text.ends_with(']'));
}

}  // namespace

bool is_one_of(std::string_view word, std::string_view list) {
  if (word.empty() || word.find(' ') != word.npos) return false;
  for (std::size_t at = list.find(word); at != list.npos; at = list.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || list[at - 1] == ' ') && (end == list.size() || list[end] == ' ')) return true;
  }
  return false;
}

std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words;
  char before = ' ';
  for (const char c : text) {
    if (is_letter(c)) {
      // camelCase starts a word at a capital, but a unit such as mV or µS is one word.
      const bool camel_case = is_upper(c) && is_lower(before) && words.back().size() > 1;
      if (!is_letter(before) || camel_case) words.emplace_back();
      words.back() += c;
    }
    before = is_letter(c) ? c : ' ';
  }
  for (std::string& word : words) word = lower_case(word);
  return words;
}

std::optional<TimeUnit> time_unit(std::string_view text) {
  const std::string word = lower_case(in_brackets(text) ? text.substr(1, text.size() - 2) : text);
  for (const auto& [unit, spellings] : time_units) {
    if (is_one_of(word, spellings)) return unit;
  }
  return std::nullopt;
}

std::optional<TimeUnit> time_unit_in(std::string_view name) {
  const auto words = words_of(name);
  if (words.empty() || name.find(':') != name.npos) return std::nullopt;         // "hh:mm:ss.ms"
  if (words.size() > 1 && words[words.size() - 2] == "of") return std::nullopt;  // "time of day"
  if (const auto last = time_unit(words.back())) return last;
  return words.front().size() > 1 ? time_unit(words.front()) : std::nullopt;
}

bool is_unit(std::string_view text) {
  constexpr std::string_view units =
      "v mv uv µv μv kv volt volts a ma ua µa amp amps ampere w mw kw watt ohm hz khz mhz db dbm "
      "dbv g mg kg n kn nm m mm cm km um µm pa hpa kpa mpa bar mbar psi mmhg k c °c °f degc degf "
      "deg ° rad % l ml ppm rpm bpm lux au a.u. adu counts samples sequence - m/s m/s2 m/s^2 m/s² "
      "rad/s deg/s km/h € $";
  return in_brackets(text) || time_unit(text) || is_one_of(lower_case(text), units);
}

bool is_key_of_names(std::string_view key) {
  const auto words = words_of(key);
  return words.size() == 2 && is_one_of(words[0], "channel trace signal") &&
         is_one_of(words[1], "name names title titles label labels");
}

bool is_key_of_unit(std::string_view key) {
  return is_one_of(lower_case(key), "unit units einheit unité unidad unidade unità eenheid enhet");
}

bool is_name_of_identifier(std::string_view name) {
  const auto words = words_of(name);
  if (words.size() > 1 && is_one_of(words.back(), "no nr")) return true;  // alone, NO is a gas
  return !words.empty() && is_one_of(words.back(), "id serial site station stn");
}

bool is_name_of_count(std::string_view name) {
  return std::ranges::any_of(words_of(name), [](const std::string& word) {
    return is_one_of(word, "vol volume volumes volumen count counts anzahl qty quantity");
  });
}

NameSays what_name_says(std::string_view name) {
  if (name == "#") return NameSays::counter;
  const auto words = words_of(name.substr(0, name.find_first_of("([", 1)));
  if (words.empty()) return NameSays::nothing;
  const auto any_in = [&](std::string_view list) {
    return std::ranges::any_of(words, [&](const auto& word) { return is_one_of(word, list); });
  };
  const auto all_in = [&](std::string_view list, std::string_view other) {
    return std::ranges::all_of(words, [&](const auto& word) {
      return is_one_of(word, list) || is_one_of(word, other) || time_unit(word);
    });
  };
  if (any_in(time_words)) {
    return all_in(time_words, time_qualifiers) ? NameSays::time : NameSays::maybe_time;
  }
  if (names_spectral_axis(name, words)) return NameSays::spectral;
  const std::string_view bracket = name.substr(std::min(name.find_first_of("(["), name.size()));
  if (!bracket.empty() && !time_unit(bracket)) return NameSays::nothing;  // "T (K)"
  if (words.size() == 1 && any_in("h d in")) return NameSays::nothing;    // height, distance, input
  if (all_in("t ts in", "")) return NameSays::maybe_time;
  if (any_in(counter_words) && all_in(counter_words, count_words)) return NameSays::counter;
  if (all_in(count_words, "")) return NameSays::maybe_counter;
  if (words.front() == "x" && all_in("x axis", "value")) {
    return words.size() > 1 ? NameSays::maybe_time : NameSays::maybe_either;
  }
  const bool channel = words.size() == 1 && any_in("ch channel value");
  return channel ? NameSays::signal : NameSays::nothing;
}

}  // namespace wavebank
