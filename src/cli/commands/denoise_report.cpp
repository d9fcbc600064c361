#include "cli/commands/denoise_report.hpp"

#include <algorithm>
#include <cmath>

#include <nlohmann/json.hpp>

#include "base/words.hpp"
#include "cli/console.hpp"
#include "formats/signal_formats.hpp"
#include "io/encoding.hpp"
#include "io/json.hpp"

namespace wavebank {
namespace {

// Removing less than this of a signal is as good as removing nothing. The second is for noise that
// was only a bound.
constexpr double negligible_db = -60;
constexpr double doubtful_db = -35;

// Against the input, and -infinity if nothing was removed.
double removed_db(const DenoiseFindings& channel) {
  return 20 * std::log10(channel.input > 0 ? channel.removed / channel.input : 0);
}

bool came_to_nothing(const DenoiseFindings& channel) {
  const bool doubtful = channel.doubtful && !channel.coloured && !channel.mains_hz;
  return removed_db(channel) < (doubtful ? doubtful_db : negligible_db);
}

// Of several channels, it describes the one that lost most.
std::string findings_line(const DenoiseOutcome& outcome) {
  const auto most = std::ranges::max_element(outcome.channels, {}, removed_db);
  std::string line = outcome.name + ": ";
  line += most->drifting ? "drifting " : "";
  line += most->coloured ? "coloured noise" : "white noise";
  if (most->mains_hz) line += fmt::format(" with {} Hz hum", *most->mains_hz);
  if (most->noise) line += fmt::format(" of deviation {:.3g}", *most->noise);
  if (most->noise > 0 && signal_format(outcome.signal.kind).is_audio) {
    line += fmt::format(" ({:.1f} dBFS)", 20 * std::log10(*most->noise));
  }
  line += std::isfinite(removed_db(*most))
              ? fmt::format("; removed {:.3g}% of the energy ({:.1f} dB)",
                            100 * std::pow(10, removed_db(*most) / 10), removed_db(*most))
              : "; removed nothing";
  if (outcome.channels.size() > 1) {
    line += fmt::format(" from {}, the noisiest of {}",
                        outcome.signal.channels[most - outcome.channels.begin()],
                        counted(outcome.channels.size(), "channel"));
  }
  return line;
}

Json findings_json(const DenoiseOutcome& outcome) {
  const auto or_null = [](const auto& value) { return value ? Json(*value) : Json(); };
  Json channels = Json::array();
  for (std::size_t c = 0; c < outcome.channels.size(); ++c) {
    const DenoiseFindings& channel = outcome.channels[c];
    channels.push_back({{"name", valid_utf8(outcome.signal.channels[c])},
                        {"noise_deviation", or_null(channel.noise)},
                        {"coloured", channel.coloured},
                        {"drifting", channel.drifting},
                        {"hum_hz", or_null(channel.mains_hz)},
                        {"removed_rms", channel.removed},
                        {"removed_db", removed_db(channel)}});
  }
  return {{"channels", channels}};
}

}  // namespace

void tell_findings(const DenoiseOutcome& outcome, const Task& task) {
  task.report(findings_json(outcome).dump());
  console::note_on_terminal(findings_line(outcome));
  const auto mistaken = std::ranges::find_if(
      outcome.channels, [](const auto& channel) { return !channel.band_of_mistaken_tone.empty(); });
  if (mistaken != outcome.channels.end()) {
    console::warn(fmt::format(
        "{}: {} holds a steady tone, which the rule took for the noise and removed; give --sigma, "
        "or use the default method",
        outcome.name, mistaken->band_of_mistaken_tone));
  }
  const auto is_silent = [](const DenoiseFindings& channel) { return channel.noise == 0; };
  if (outcome.method.strength == 0 || outcome.method.sigma) return;
  if (outcome.noise_given) {
    if (!std::ranges::all_of(outcome.channels, is_silent)) return;
    console::warn(fmt::format(
        "{}: what --noise names is silent, so nothing was removed; name a stretch of the noise",
        outcome.name));
  } else if (std::ranges::all_of(outcome.channels, came_to_nothing)) {
    console::warn(fmt::format(
        "{}: found next to no noise to remove; if there is some, {}", outcome.name,
        outcome.by_blend
            ? "name a stretch or a file of it with --noise, or give --sigma"
            : "give --sigma, or use the default method, which finds more kinds and takes --noise"));
  }
}

void tell_delay(const std::string& name, const SignalInfo& signal, std::uint64_t samples) {
  const std::string time =
      signal.rate_hz ? fmt::format(" ({:.3g} s)", samples / *signal.rate_hz) : "";
  console::note(fmt::format("{}: running live, with a delay of up to {} samples{}; -J lowers it",
                            name, samples, time));
}

}  // namespace wavebank
