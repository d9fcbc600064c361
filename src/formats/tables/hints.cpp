#include "formats/tables/hints.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "base/words.hpp"
#include "formats/tables/detect/months.hpp"
#include "formats/tables/detect/vocabulary.hpp"

namespace wavebank {
namespace {

// The two lowest values of a channel, and how often each comes.
struct LowestValues {
  double first = std::numeric_limits<double>::infinity(), second = first;
  std::uint64_t first_count = 0, second_count = 0;

  void add(double value) {
    if (!(value <= second)) return;
    if (value < first) {
      *this = {value, first, 1, first_count};
    } else if (value == first) {
      ++first_count;
    } else {
      second_count = value == second ? second_count + 1 : 1;
      second = value;
    }
  }
};

// How many nines a number such as -99.99 or 9999 has; 0 if it has other digits too.
std::size_t count_nines(double value) {
  const std::string digits = fmt::format("{:.6g}", std::abs(value));
  const std::string_view mantissa = std::string_view(digits).substr(0, digits.find('e'));
  const bool only_nines = mantissa.find_first_not_of("9.0") == mantissa.npos && mantissa[0] == '9';
  return only_nines ? std::ranges::count(mantissa, '9') : 0;
}

// Whether the lowest value looks like a mark for a missing one. `high` holds the negated values.
// With the two exchanged, and `negated` set, it judges the highest.
bool is_likely_sentinel(const LowestValues& low, const LowestValues& high, std::uint64_t count,
                        bool negated) {
  // A value that is not written in nines must come so often, and be so many times further from the
  // others than they are from each other.
  constexpr std::uint64_t fewest_repeats = 3;
  constexpr double distance_in_ranges = 5;
  // A second mark may stand at the other end.
  const double top =
      count_nines(high.first) > 1 && -high.second > low.second ? -high.second : -high.first;
  const double range = top - low.second;
  const double distance = low.second - low.first;
  if (!(range > 0)) return false;  // a signal of two levels
  if (const std::size_t nines = count_nines(low.first); nines > 1) {
    const bool negative = !negated && low.first < 0;
    const bool repeats = low.first_count > 1 || (negative && nines > 2);
    return repeats && (distance > range || (negative && low.second >= 0));
  }
  // A trigger or a status takes a few values, which may well lie far apart.
  const bool varied = 2 * (low.second_count + high.first_count) < count - low.first_count;
  return varied && low.first_count >= fewest_repeats && distance > distance_in_ranges * range;
}

}  // namespace

void hint_at_flatten(const Table& table, const ReadOptions& options) {
  const Layout& layout = table.layout;
  const auto first =
      options.columns.empty() ? find_month_columns(layout, table.roles) : std::nullopt;
  if (!first) return;
  options.warn(fmt::format(
      "{}: columns {} to {} look like the months of a year, but each is read as a signal; for one "
      "monthly signal, use --flatten",
      layout.file, *first + 1, *first + months_per_year));
}

void hint_at_transpose(const Table& table, std::uint64_t length, const ReadOptions& options) {
  // Names say that the columns are the signals, so it takes more to doubt a table that has them.
  constexpr std::size_t fewest_named_columns = 16;
  constexpr std::size_t named_columns_per_row = 4;
  const Layout& layout = table.layout;
  const std::size_t channels = table.roles.signals.size();
  const bool wide =
      layout.header.names_line == 0
          ? channels > length
          : channels >= std::max(fewest_named_columns, named_columns_per_row * length) &&
                !table.roles.time && !options.table.time_column &&
                what_name_says(layout.columns[0].name) != NameSays::signal;
  if (!wide || !options.columns.empty()) return;
  options.warn(
      fmt::format("{}: is read as {} channels of {}; if each row is a signal use --transpose, or "
                  "if all are one, "
                  "--flatten",
                  layout.file, channels, counted(length, "sample")));
}

void hint_at_missing_value(const std::string& file, const SignalInfo& info, const ReadChannel& read,
                           const ReadOptions& options) {
  constexpr std::size_t most_values = 8;
  std::string finding;
  std::vector<std::string> values;
  Buffer<double> block;
  for (std::size_t c = 0; c < info.channels.size() && values.size() < most_values; ++c) {
    LowestValues low;
    LowestValues high;
    for (std::uint64_t first = 0; first < *info.length; first += block.size()) {
      block.resize(std::min<std::uint64_t>(*info.length - first, block_values));
      read(c, first, block);
      for (const double sample : block) {
        low.add(sample);
        high.add(-sample);
      }
    }
    const auto note = [&](double value, std::uint64_t count) {
      const std::string text = fmt::format("{}", value);
      if (std::ranges::count(values, text) == 0) values.push_back(text);
      if (!finding.empty()) return;
      finding = fmt::format("{} comes {} in channel {}", text, counted(count, "time"),
                            excerpt(info.channels[c]));
    };
    if (is_likely_sentinel(low, high, *info.length, false)) note(low.first, low.first_count);
    if (is_likely_sentinel(high, low, *info.length, true)) note(-high.first, high.first_count);
  }
  if (values.empty()) return;
  std::string list;
  values.insert(values.begin(), options.missing_values.begin(), options.missing_values.end());
  for (const std::string& value : values) list.append(list.empty() ? "" : ",").append(value);
  options.warn(fmt::format(
      "{}: {}, far from all its other values; if it marks a missing value, use --missing-value "
      "{}{}",
      file, finding, list, options.missing == Missing::error ? " --missing interpolate" : ""));
}

}  // namespace wavebank
