#include "formats/signal.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/limits.hpp"
#include "base/words.hpp"

namespace wavebank {

void SignalInfo::override_rate(double hertz) {
  const bool agrees = rate_hz && std::abs(*rate_hz - hertz) <= 1e-9 * hertz;
  // A counter, or an axis that is not time, has no unit and implies no rate.
  if (time_column && !time_column->unit.empty() && !time_column->listed && !agrees) {
    time_column = TimeColumn{.name = "time", .step = 1 / hertz, .decimals = 22};
  }
  rate_hz = hertz;
}

std::vector<std::string> default_channel_names(std::size_t count) {
  if (count == 1) return {"value"};
  std::vector<std::string> names;
  for (std::size_t c = 1; c <= count; ++c) names.push_back(fmt::format("ch{}", c));
  return names;
}

void check_channel_count(std::uint64_t count, const std::string& file) {
  if (count == 0) fail("{}: has no channels", file);
  if (count > limits::signal_channels) {
    fail("{}: has {} channels, past the limit of {}; split it", file, count,
         limits::signal_channels);
  }
}

std::size_t find_column(const std::string& wanted, const std::vector<std::string>& names,
                        const std::string& file) {
  const auto namesakes = std::ranges::count(names, wanted);
  if (namesakes == 1) return std::ranges::find(names, wanted) - names.begin();
  std::size_t number = 0;
  const char* end = wanted.data() + wanted.size();
  if (std::from_chars(wanted.data(), end, number).ptr == end && number - 1 < names.size()) {
    return number - 1;
  }
  if (namesakes > 1) {
    fail("{}: several columns are named '{}'; give its number instead", file, wanted);
  }
  const std::string choices = fmt::format("give a name or a number from 1 to {}", names.size());
  fail("{}: has no column '{}'; {}", file, wanted,
       number > 0 ? choices : suggestion(wanted, names, choices));
}

}  // namespace wavebank
