#include "formats/recordings/recording.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace wavebank {
namespace {

// How many labels of one rate a message lists.
constexpr std::size_t most_listed_labels = 12;

// "I, II at 500 Hz; ABP at 125 Hz".
std::string listed_by_rate(const std::vector<RecordedSignal>& signals,
                           const std::vector<std::string>& labels,
                           const std::vector<std::size_t>& chosen) {
  std::map<double, std::vector<std::size_t>, std::greater<>> by_rate;
  for (const std::size_t s : chosen) by_rate[signals[s].rate_hz].push_back(s);
  std::string list;
  for (const auto& [rate, group] : by_rate) {
    if (!list.empty()) list += "; ";
    for (std::size_t i = 0; i < std::min(group.size(), most_listed_labels); ++i) {
      list += fmt::format("{}'{}'", i > 0 ? ", " : "", labels[group[i]]);
    }
    if (group.size() > most_listed_labels) {
      list += fmt::format(" and {} more", group.size() - most_listed_labels);
    }
    list += fmt::format(" at {:g} Hz", rate);
  }
  return list;
}

}  // namespace

std::vector<std::size_t> choose_recorded_signals(const std::vector<RecordedSignal>& signals,
                                                 const std::string& file,
                                                 const ReadOptions& options, SignalInfo& info) {
  auto labels = default_channel_names(signals.size());
  for (std::size_t s = 0; s < signals.size(); ++s) {
    if (!signals[s].label.empty()) labels[s] = signals[s].label;
  }
  std::vector<std::size_t> chosen(options.columns.empty() ? signals.size() : 0);
  std::iota(chosen.begin(), chosen.end(), 0);
  for (const std::string& wanted : options.columns) {
    chosen.push_back(find_column(wanted, labels, file));
  }
  check_channel_count(chosen.size(), file);
  const double rate = signals[chosen.front()].rate_hz;
  for (const std::size_t s : chosen) {
    if (signals[s].rate_hz != rate) {
      fail("{}: has signals of different rates: {}; choose some of one rate with --columns", file,
           listed_by_rate(signals, labels, chosen));
    }
    info.channels.push_back(labels[s]);
  }
  if (!std::isnormal(rate) || !std::isnormal(1 / rate)) {
    fail("{}: its header gives a rate of {:g} Hz; restore it from a copy", file, rate);
  }
  info.rate_hz = rate;
  // A recording goes back out as text, which keeps its rate only in a column of times.
  info.time_column = TimeColumn{.name = "time", .step = 1 / rate, .decimals = 22};
  return chosen;
}

}  // namespace wavebank
