#pragma once

#include <optional>
#include <string>
#include <string_view>

// Dates and clock times. A format is text with these fields, as in strftime: %Y %y %m %b %d %H %I
// %p %M %S; and %h and %n for hours and minutes that count on past a day and an hour. A dash, as in
// %-d, drops the leading zero. %S carries the decimals.
namespace wavebank {

struct Timestamp {
  int year = 1970, month = 1, day = 1;
  int clock = 0;  // whole seconds since midnight
  double fraction = 0;
  int zone = 0;  // seconds ahead of UTC
  bool has_date = false, has_clock = false;
  bool order_unknown = false;  // as in 01/02/2024, which is read month first

  Timestamp day_first() const;
  // Whole seconds since 1970 in its own zone, if the calendar has such a day.
  std::optional<double> seconds() const;
};

// What a column holds where a date is spread over several.
enum class DatePart { year, month, day, hour, minute, second, day_of_year, year_and_month };

// As strptime reads %y: from 1969 to 2068.
inline int year_of_two_digits(int year) { return year + (year < 69 ? 2000 : 1900); }

// Whether so many seconds since 1970 fall between 1985 and 2128.
inline bool is_likely_unix_time(double seconds) { return seconds > 5e8 && seconds < 5e9; }

// Reads a date, a clock time or both: 2024-02-01T12:00:00.5+01:00, 1.2.2024, 2/1/24 1:00 PM,
// 01-Feb-2024, Feb 1, 2024, 2024-02, 20240201, 12:00, 0:00.003, 0 days 00:00:01. If asked, it
// describes what it read.
std::optional<Timestamp> parse_timestamp(std::string_view text, std::string* format = nullptr);

bool is_date_format(std::string_view format);
std::string format_date(double seconds, std::string_view format, int decimals);

// The same day and time in a later month. The last day of a month stays the last.
double months_later(double seconds, double months);

}  // namespace wavebank
