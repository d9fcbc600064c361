#include "formats/tables/time/dates.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cmath>
#include <cstdint>

#include "base/words.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/vocabulary.hpp"

namespace wavebank {
namespace {

namespace chrono = std::chrono;

constexpr int day_seconds = 86400;
constexpr double farthest_seconds = 9e11;  // within the years that the calendar can count
constexpr std::array<std::string_view, 12> month_names{
    "January", "February", "March",     "April",   "May",      "June",
    "July",    "August",   "September", "October", "November", "December"};

// A backtracking parser. Each member named after a part of a timestamp consumes that part from the
// left and returns true; `attempt` undoes a part that fails half way.
class TimestampParser {
 public:
  TimestampParser(std::string_view text, bool describe) : rest_(text), describe_(describe) {}

  std::optional<Timestamp> parse(std::string* format) {
    const bool bracketed = literal("[");
    attempt(&TimestampParser::weekday);
    if (date()) {
      attempt(&TimestampParser::clock_after_date);
    } else if (attempt(&TimestampParser::clock) || attempt(&TimestampParser::days_and_clock)) {
      attempt(&TimestampParser::date_after_clock);
    } else {
      return std::nullopt;
    }
    if ((bracketed && !literal("]")) || !rest_.empty()) return std::nullopt;
    if (format != nullptr) *format = format_;
    return timestamp_;
  }

 private:
  bool attempt(bool (TimestampParser::*part)()) {
    const auto rest = rest_;
    const Timestamp timestamp = timestamp_;
    const std::size_t described = format_.size();
    if ((this->*part)()) return true;
    rest_ = rest;
    timestamp_ = timestamp;
    format_.resize(described);
    return false;
  }

  bool take(std::size_t count, std::string_view description) {
    if (describe_) format_ += description;
    rest_.remove_prefix(count);
    return true;
  }
  bool literal(std::string_view text) { return rest_.starts_with(text) && take(text.size(), text); }
  bool one_of(std::string_view marks) {
    return !rest_.empty() && marks.find(rest_[0]) != marks.npos && literal(rest_.substr(0, 1));
  }
  std::size_t digits() const { return std::ranges::find_if_not(rest_, is_digit) - rest_.begin(); }
  std::string word() const {
    return lower_case({rest_.begin(), std::ranges::find_if_not(rest_, is_letter)});
  }

  bool field(char code, std::size_t fewest, std::size_t most, int& value) {
    const std::size_t count = digits();
    if (count < fewest || count > most) return false;
    value = 0;
    for (const char c : rest_.substr(0, count)) value = 10 * value + (c - '0');
    // After the 1 in 1/12/2024, the 12 is taken to have no leading zero either.
    bare_ |= count == 1 && code != 'H';
    const bool follows = bare_ && value >= 10 && (code == 'm' || code == 'd' || code == 'H');
    take(0, count == 1 || follows ? "%-" : "%");
    return take(count, {&code, 1});
  }

  bool weekday() {
    const std::string name = word();
    if (name.empty() || !is_one_of(name, "mon tue wed thu fri sat sun")) return false;
    return take(name.size() + (rest_.substr(3).starts_with(", ") ? 1 : 0), "") &&
           rest_.starts_with(' ') && take(1, "");
  }

  bool month_name() {
    const std::string name = word();
    for (int m = 0; m < 12 && name.size() >= 3; ++m) {
      if (!lower_case(month_names.at(m)).starts_with(name)) continue;
      timestamp_.month = m + 1;
      return take(name.size(), "%b");
    }
    return false;
  }
  bool month() { return field('m', 1, 2, timestamp_.month) || month_name(); }
  bool day() { return field('d', 1, 2, timestamp_.day); }
  bool long_year() { return field('Y', 4, 4, timestamp_.year); }
  bool year() {
    if (long_year()) return true;
    if (!field('y', 2, 2, timestamp_.year)) return false;
    timestamp_.year = year_of_two_digits(timestamp_.year);
    return true;
  }

  bool year_first() { return long_year() && one_of("-/.") && month() && one_of("-/.") && day(); }
  bool dotted() { return day() && literal(".") && month() && literal(".") && year(); }
  bool named_second() { return day() && one_of("-/ ") && month_name() && one_of("-/ ") && year(); }
  bool named_first() {
    return month_name() && one_of("- ") && day() && (literal(", ") || one_of("- ")) && year();
  }
  bool either_order() {
    timestamp_.order_unknown = true;
    return field('m', 1, 2, timestamp_.month) && one_of("-/") && day() && one_of("-/") && year();
  }
  bool year_and_month() { return long_year() && one_of("-/") && month() && rest_.empty(); }
  bool month_and_year() { return month_name() && one_of("- ") && year() && rest_.empty(); }

  bool packed_field(std::string_view code, std::size_t count, int& value) {
    if (digits() < count) return false;
    std::from_chars(rest_.begin(), rest_.begin() + count, value);
    return take(count, code);
  }

  // 20240201, and perhaps hour, minute and second, with nothing between them.
  bool packed() {
    if (digits() < 8) return false;
    packed_field("%Y", 4, timestamp_.year);
    packed_field("%m", 2, timestamp_.month);
    packed_field("%d", 2, timestamp_.day);
    int hour = 0;
    int minute = 0;
    int second = 0;
    timestamp_.has_clock = packed_field("%H", 2, hour);
    packed_field("%M", 2, minute);
    packed_field("%S", 2, second);
    timestamp_.clock = 3600 * hour + 60 * minute + second;
    // With earlier years, a Unix time such as 1701010101 would pass for a date and an hour.
    const int first_year = timestamp_.has_clock ? 1900 : 1600;
    return timestamp_.year >= first_year && timestamp_.year < 2200 && hour <= 24 && minute < 60 &&
           second <= 60;
  }

  bool date() {
    const auto forms = {&TimestampParser::year_first,     &TimestampParser::dotted,
                        &TimestampParser::either_order,   &TimestampParser::named_second,
                        &TimestampParser::named_first,    &TimestampParser::year_and_month,
                        &TimestampParser::month_and_year, &TimestampParser::packed};
    timestamp_.has_date = std::ranges::any_of(forms, [&](auto form) { return attempt(form); });
    return timestamp_.has_date;
  }

  bool fraction() {
    if (rest_.size() < 2 || (rest_[0] != '.' && rest_[0] != ',') || !is_digit(rest_[1])) {
      return false;
    }
    take(1, "");
    double numerator = 0;
    double denominator = 1;
    for (const char c : rest_.substr(0, std::min<std::size_t>(digits(), 15))) {
      numerator = 10 * numerator + (c - '0');
      denominator *= 10;
    }
    timestamp_.fraction = numerator / denominator;
    return take(digits(), "");
  }

  bool minutes_and_seconds() {
    int minute = 0;
    if (!field('n', 1, 4, minute) || !literal(":") || !field('S', 2, 2, timestamp_.clock))
      return false;
    timestamp_.clock += 60 * minute;
    return fraction();
  }

  bool half_day() {
    if (!literal(" ")) literal("\u202F");
    const std::string half = word();
    if (half != "am" && half != "pm") return false;
    timestamp_.clock = timestamp_.clock % (day_seconds / 2) + (half == "pm" ? day_seconds / 2 : 0);
    if (describe_) format_[format_.rfind('H')] = 'I';
    return take(2, "%p");
  }

  bool zone() {
    literal(" ");
    const bool named = literal("Z") || literal("UTC") || literal("GMT");
    if (!rest_.starts_with('+') && !rest_.starts_with('-')) return named;
    std::string offset(rest_.substr(1, 5));
    const std::size_t length = 1 + offset.size();
    std::erase(offset, ':');
    if (offset.size() == 2) offset += "00";
    if (offset.size() != 4 || !std::ranges::all_of(offset, is_digit)) return false;
    const int hhmm = std::stoi(offset);
    timestamp_.zone = (rest_[0] == '-' ? -60 : 60) * (hhmm / 100 * 60 + hhmm % 100);
    return literal(rest_.substr(0, length));
  }

  bool clock() {
    timestamp_.has_clock = true;
    if (!timestamp_.has_date && attempt(&TimestampParser::minutes_and_seconds)) return true;
    int hour = 0;
    int minute = 0;
    int second = 0;
    if (!field('H', 1, 4, hour) || !literal(":") || !field('M', 1, 2, minute)) return false;
    if (literal(":")) {
      if (!field('S', 1, 2, second)) return false;
      fraction();
    }
    timestamp_.clock = 3600 * hour + 60 * minute + second;
    attempt(&TimestampParser::half_day);
    attempt(&TimestampParser::zone);
    return minute < 60 && second <= 60;
  }

  // A duration as pandas writes it: 1 days 02:00:00.
  bool days_and_clock() {
    constexpr std::string_view unit = " days ";
    const std::size_t count = digits();
    int days = 0;
    if (count == 0 || count > 4 || !rest_.substr(count).starts_with(unit)) return false;
    if (!packed_field("", count, days) || !take(unit.size(), "") || !clock()) return false;
    timestamp_.clock += days * day_seconds;
    return true;
  }

  bool clock_after_date() { return (literal(", ") || literal("  ") || one_of("T _")) && clock(); }
  bool date_after_clock() { return literal(" ") && date(); }

  std::string_view rest_;
  bool describe_;
  bool bare_ = false;
  std::string format_;
  Timestamp timestamp_;
};

chrono::year_month_day calendar_day(double seconds) {
  return chrono::sys_days(chrono::days(static_cast<int>(std::floor(seconds / day_seconds))));
}

double seconds_at(chrono::sys_days day) {
  return static_cast<double>(day.time_since_epoch().count()) * day_seconds;
}

// Clamps a time, since stored metadata may hold any number.
double within_calendar(double seconds) {
  return std::isnan(seconds) ? 0 : std::clamp(seconds, -farthest_seconds, farthest_seconds);
}

void append_padded(std::string& text, std::int64_t value, std::size_t width) {
  const std::string digits = std::to_string(value);
  text.append(width - std::min(width, digits.size()), '0').append(digits);
}

}  // namespace

Timestamp Timestamp::day_first() const {
  Timestamp swapped = *this;
  if (order_unknown) std::swap(swapped.day, swapped.month);
  return swapped;
}

std::optional<double> Timestamp::seconds() const {
  const auto date = chrono::year(year) / month / day;
  return date.ok() ? std::optional(seconds_at(date) + clock) : std::nullopt;
}

std::optional<Timestamp> parse_timestamp(std::string_view text, std::string* format) {
  const auto timestamp = TimestampParser(text, format != nullptr).parse(format);
  return timestamp && (timestamp->seconds() || timestamp->day_first().seconds()) ? timestamp
                                                                                 : std::nullopt;
}

bool is_date_format(std::string_view format) {
  for (std::size_t at = format.find('%'); at != format.npos; at = format.find('%', at)) {
    at += format.substr(at).starts_with("%-") ? 2 : 1;
    if (format.find_first_of("YymbdHIpMShn", at) != at) return false;
  }
  return format.size() <= 64 && (format.starts_with('%') || format.starts_with("[%"));
}

std::string format_date(double seconds, std::string_view format, int decimals) {
  decimals = std::min(decimals, 9);
  const double ticks_per_second = std::pow(10, decimals);
  seconds = within_calendar(seconds);
  double whole = std::floor(seconds);
  double ticks = std::round((seconds - whole) * ticks_per_second);
  if (ticks == ticks_per_second) {
    whole += 1;
    ticks = 0;
  }
  const auto date = calendar_day(whole);
  const auto clock = std::llround(whole - seconds_at(date));
  const auto month = static_cast<unsigned>(date.month());
  const int year = static_cast<int>(date.year());

  std::string text;
  for (std::size_t at = 0; at < format.size(); ++at) {
    if (format[at] != '%') {
      text += format[at];
      continue;
    }
    const bool bare = format[++at] == '-';
    const std::size_t width = bare ? 1 : 2;
    const char code = format[bare ? ++at : at];
    if (code == 'Y') append_padded(text, year, 4);
    if (code == 'y') append_padded(text, year % 100, width);
    if (code == 'm') append_padded(text, month, width);
    if (code == 'b') text += month_names.at(month - 1).substr(0, 3);
    if (code == 'd') append_padded(text, static_cast<unsigned>(date.day()), width);
    if (code == 'h') append_padded(text, std::llround(whole) / 3600, width);
    if (code == 'H') append_padded(text, clock / 3600, width);
    if (code == 'I') append_padded(text, (clock / 3600 + 11) % 12 + 1, width);
    if (code == 'p') text += clock < day_seconds / 2 ? "AM" : "PM";
    if (code == 'n') append_padded(text, std::llround(whole) / 60, width);
    if (code == 'M') append_padded(text, clock / 60 % 60, width);
    if (code == 'S') append_padded(text, clock % 60, width);
    if (code == 'S' && decimals > 0) append_padded(text += '.', std::llround(ticks), decimals);
  }
  return text;
}

double months_later(double seconds, double months) {
  seconds = within_calendar(seconds);
  const auto date = calendar_day(seconds);
  const auto last_day = [](chrono::year_month month) { return (month / chrono::last).day(); };
  const auto from = date.year() / date.month();
  const auto to = from + chrono::months(std::lround(std::clamp(months, -4e4, 4e4)));
  const auto day = date.day() == last_day(from) ? last_day(to) : std::min(date.day(), last_day(to));
  return seconds - seconds_at(date) + seconds_at(to / day);
}

}  // namespace wavebank
