#include <algorithm>
#include <filesystem>
#include <utility>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "base/words.hpp"
#include "cli/band_options.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "cli/signal_input.hpp"
#include "engine/boundary.hpp"
#include "engine/energy.hpp"
#include "formats/signal_formats.hpp"

namespace wavebank {
namespace {

std::string info_row(std::string_view label, std::string_view value) {
  return fmt::format("{:<13}{}\n", console::printable(label), console::printable(value));
}

std::string signal_rows(const SignalInfo& info) {
  const std::string duration =
      info.rate_hz ? fmt::format(" ({:.6g} s)", *info.length / *info.rate_hz) : "";
  std::string rows = info_row("length", counted(*info.length, "sample") + duration);
  rows += info_row("rate", info.rate_hz ? fmt::format("{:.10g} Hz", *info.rate_hz) : "unknown");
  rows += info_row("channels",
                   fmt::format("{}: {}", info.channels.size(), fmt::join(info.channels, ", ")));
  if (std::ranges::count(signal_format(info.kind).options, "--time-column") > 0)
    rows += info_row("time column", info.time_column ? info.time_column->name : "none");
  for (const auto& [name, text] : info.tags) rows += info_row(name, text);
  return rows;
}

std::string kind_text(const SignalInfo& info) {
  if (!signal_format(info.kind).is_audio) return info.kind;
  return fmt::format(
      "{}, {}", info.kind,
      info.companding.empty() ? sample_formats[info.sample_format] : info.companding);
}

Json signal_json(const SignalInfo& info) {
  return {{"kind", info.kind},
          {"length", *info.length},
          {"rate", info.rate_hz ? Json(*info.rate_hz) : Json()},
          {"channels", info.channels},
          {"time_column", info.time_column ? Json(info.time_column->name) : Json()},
          {"sample_format", sample_formats[info.sample_format]},
          {"tags", info.tags}};
}

// What info has found out about one input, in both forms.
struct Findings {
  std::string text;
  Json json;
};

// Reads it all, so that whatever would stop a transform shows here too.
Findings describe_signal(SignalReader& signal) {
  SignalInfo info = signal.info();
  info.length = 0;
  for (Frames frames; signal.read(frames, block_values / info.channels.size()) > 0;) {
    *info.length += frame_count(frames);
  }
  return {info_row("signal", kind_text(info)) + signal_rows(info), signal_json(info)};
}

// Of the channels that --columns names, or of all.
std::vector<double> energy_shares(BandReader& bands, const std::vector<std::string>& columns) {
  const Metadata& metadata = bands.metadata();
  std::vector<bool> chosen(metadata.channels(), columns.empty());
  for (const std::string& column : columns) {
    chosen[find_column(column, metadata.signal.channels, bands.name())] = true;
  }
  std::vector<long double> energies(metadata.bands().size());
  for (BandBlock block; bands.next(block);) {
    for (std::size_t b = 0; b < energies.size(); ++b) {
      const BandBlock::Run& run = block.runs[b];
      for (std::size_t c = 0; run.count() > 0 && c < chosen.size(); ++c) {
        if (!chosen[c]) continue;
        energies[b] += energy_of(metadata.bands()[b], run.first, run.frames[c], block.covered);
      }
    }
  }
  return shares_of(energies);
}

std::string band_rows(const Metadata& metadata, const std::vector<double>& shares) {
  const double rate = metadata.signal.rate_hz.value_or(1);
  const auto row = [](auto... cells) {
    return fmt::format("{:<12} {:>12} {:>12} {:>12} {:>12} {:>8}\n", cells...);
  };
  const auto figure = [](double value) { return fmt::format("{:.6g}", value); };
  std::string rows = metadata.signal.rate_hz
                         ? row("band", "length", "rate (Hz)", "from (Hz)", "to (Hz)", "energy")
                         : row("band", "length", "rate", "from", "to", "energy");
  for (std::size_t b = 0; b < shares.size(); ++b) {
    const Band& band = metadata.bands()[b];
    rows += row(band.name, metadata.band_length(b), figure(rate / band.spacing),
                figure(band.low * rate), figure(band.high * rate),
                fmt::format("{:.2f}%", 100 * shares[b]));
  }
  return metadata.signal.rate_hz
             ? rows
             : rows + "\nRates and frequencies are fractions of the sample rate.\n";
}

Findings describe_bands(BandReader& bands, const std::vector<std::string>& columns) {
  const std::vector<double> shares = energy_shares(bands, columns);
  const Metadata& metadata = bands.metadata();
  Json json = to_json(metadata);
  for (std::size_t b = 0; b < shares.size(); ++b) json["bands"][b]["energy"] = shares[b];
  const Recipe& recipe = metadata.recipe;
  const std::string transform = fmt::format("{}, {}, {}, {}", recipe.title(), recipe.wavelet(),
                                            recipe.details(), precisions[metadata.precision]);
  return {info_row("bands", transform) + info_row("original", kind_text(metadata.signal)) +
              signal_rows(metadata.signal) + '\n' + band_rows(metadata, shares),
          json};
}

int run_info(const Arguments& arguments) {
  const bool as_json = arguments.has("--json");
  const ReadOptions reading = chosen_read_options(arguments);
  const BandReadOptions band_reading{.rate_hz = reading.rate_hz, .warn = reading.warn};
  const auto describe_as_bands = [&](auto&& source) {
    warn_of_signal_options_on_bands(arguments);
    arguments.no_effect({"--from"}, "on bands");
    return describe_bands(*open_bands(std::forward<decltype(source)>(source), band_reading),
                          reading.columns);
  };
  const auto describe = [&](const std::string& path) {
    refuse_terminal_input(path, "a signal or of bands");
    if (std::error_code ignored; path != "-" && std::filesystem::is_directory(path, ignored)) {
      return describe_as_bands(path);
    }
    Input input = Input::open(path);
    const bool is_signal = signal_format(reading.kind).headerless || !reading.variables.empty();
    if (!is_signal && band_format_of(input) != nullptr) {
      return describe_as_bands(std::move(input));
    }
    return describe_signal(*open_signal(std::move(input), reading));
  };

  const auto& paths = arguments.operands();
  const auto as_text = [&](Findings findings, const std::string& path) {
    if (paths.size() > 1) {
      findings.json["file"] = path;
      findings.text = info_row("file", path) + findings.text + (&path == &paths.back() ? "" : "\n");
    }
    // JSON in ASCII holds no character that a terminal would obey.
    return as_json ? findings.json.dump(-1, ' ', true, Json::error_handler_t::replace) + '\n'
                   : findings.text;
  };
  if (paths.size() <= 1) {
    write_output({}, as_text(describe(paths.empty() ? "-" : paths[0]), ""));
    return exit_done;
  }
  int code = exit_done;
  for (const std::string& path : paths) {
    std::string text;
    try {
      text = as_text(describe(path), path);
    } catch (const Error& error) {
      console::error(error.what());
      code = exit_unusable;
    }
    write_output({}, text);
  }
  return code;
}

}  // namespace

Command info_command() {
  return {
      "info",
      "[FILE...]",
      "Say what a signal or a set of bands holds",
      {"wavebank info ecg.csv", "wavebank dwt speech.wav | wavebank info --json"},
      "For text it shows which columns were taken as signal and as time. For bands it gives each "
      "band's length, rate, nominal frequency range and share of the energy, in all channels or in "
      "those of --columns.",
      {{"Output", {json_option(), quiet_option()}}, signal_input_options()},
      run_info};
}

}  // namespace wavebank
