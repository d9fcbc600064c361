#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// What the words in and around a table mean.
namespace wavebank {

// Whether `word` is in a list whose entries are separated by single spaces.
bool is_one_of(std::string_view word, std::string_view list);

// The runs of letters, in lower case: "elapsedTime_ms" gives elapsed, time, ms.
std::vector<std::string> words_of(std::string_view text);

struct TimeUnit {
  std::string_view name;  // the short one
  double seconds;
};

// The unit of time that the whole text spells: "ms", "msec", "(Milliseconds)".
std::optional<TimeUnit> time_unit(std::string_view text);
// The unit that the name of a column carries: "Time [ms]", "t_us", "millis".
std::optional<TimeUnit> time_unit_in(std::string_view name);

// Whether a cell could stand in a row of units: it is in brackets, or a common unit.
bool is_unit(std::string_view text);

// Whether the key of a setting announces the names of the channels: "TraceName", "Channel Title".
bool is_key_of_names(std::string_view key);
// Whether the key of a setting announces the unit of the channels.
bool is_key_of_unit(std::string_view key);

// Whether a column is named as an identifier: "site_no", "Station ID".
bool is_name_of_identifier(std::string_view name);

// Whether a column is named as a number of things, for which K means a thousand: "Vol.", "count".
bool is_name_of_count(std::string_view name);

enum class NameSays {
  nothing,
  time,           // "Time (s)", "timestamp"
  counter,        // "index", "Record No."
  maybe_time,     // "t", "reaction time", "min": these may be measurements
  maybe_counter,  // "n", "sample"
  maybe_either,   // "x"
  spectral,       // "Wavenumber", "2theta": an axis that is not time
  signal,         // "ch1", "value"
};
NameSays what_name_says(std::string_view name);

}  // namespace wavebank
