#include "formats/workbooks/cell_dates.hpp"

#include <algorithm>
#include <cmath>

#include "base/words.hpp"
#include "formats/tables/time/dates.hpp"

namespace wavebank {

// ECMA-376, part 1, 18.8.30. Those from 27 to 36 and from 50 on are East Asian and Thai.
Shows built_in_format_shows(std::uint64_t id) {
  const auto within = [&](std::uint64_t first, std::uint64_t last) {
    return id >= first && id <= last;
  };
  if (id == 22 || id == 77) return Shows::date_and_clock;
  if (id == 46 || id == 79) return Shows::duration;
  if (within(18, 21) || within(32, 33) || within(45, 47) || within(75, 80)) return Shows::clock;
  const bool date =
      within(14, 17) || within(27, 36) || within(50, 58) || within(71, 74) || id == 81;
  return date ? Shows::date : Shows::number;
}

Shows format_code_shows(std::string_view code) {
  // The letters of the first section, less quoted text, escapes, colours, locales and conditions.
  std::string letters;
  const std::string lower = lower_case(code);
  for (std::size_t at = 0; at < lower.size() && lower[at] != ';'; ++at) {
    const char c = lower[at];
    if (c == '\\' || c == '_' || c == '*') {
      ++at;
    } else if (c == '"' || c == '[') {
      const std::size_t end = std::min(lower.find(c == '[' ? ']' : c, at + 1), lower.size());
      const bool elapsed =
          c == '[' && end > at + 1 && lower.find_first_not_of("hms", at + 1) == end;
      if (elapsed) return Shows::duration;
      at = end;
    } else {
      letters += c;
    }
  }
  const auto has = [&](const char* any) { return letters.find_first_of(any) != letters.npos; };
  if (has("#?") || letters.find("general") != letters.npos || letters.starts_with('0')) {
    return Shows::number;
  }
  if (has("hs")) return has("yd") ? Shows::date_and_clock : Shows::clock;
  return has("ymd") ? Shows::date : Shows::number;
}

std::optional<std::string> cell_date_text(double days, Shows shows, bool from_1904) {
  constexpr double last_day = 2958465;  // 9999-12-31
  constexpr double day_1970 = 25569, day_1904 = 1462;
  // A cell that shows only the time of day holds a date too if it is past 1909.
  constexpr double most_days_of_clock = 3653;
  constexpr double milliseconds_per_day = 864e5;
  if (shows == Shows::number || std::isnan(days) || days < 0 || days > last_day)
    return std::nullopt;
  double milliseconds = std::round(days * milliseconds_per_day);
  const int decimals = std::fmod(milliseconds, 1000) == 0 ? 0 : 3;
  if (shows == Shows::duration || (shows == Shows::clock && days < most_days_of_clock)) {
    return format_date(milliseconds / 1000, "%h:%M:%S", decimals);
  }
  const bool midnight = std::fmod(milliseconds, milliseconds_per_day) == 0;
  // Spreadsheets count a 29 February 1900, which never was.
  const double shift = from_1904 ? day_1904 : (days < 60 ? 1 : 0);
  milliseconds += (shift - day_1970) * milliseconds_per_day;
  return format_date(milliseconds / 1000,
                     shows == Shows::date && midnight ? "%Y-%m-%d" : "%Y-%m-%d %H:%M:%S", decimals);
}

}  // namespace wavebank
