#include "cli/band_options.hpp"

#include "base/limits.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "engine/boundary.hpp"

namespace wavebank {

OptionGroup band_input_options() {
  return {
      "Reading bands",
      {{"--from",
        0,
        "KIND",
        "npz, csv or stream (default: told by content)",
        {"npz", "csv", "stream"}},
       {"--rate", 0, "HZ", "The signal's sample rate, where the bands give none or a wrong one"},
       {"--filter", 'f', "NAME|FILE", "For bands with no metadata: their filter,"},
       {"--mode", 'm', "MODE", "their mode,", modes.all()},
       {"--length", 0, "N", "the length of their signal,"},
       transform_option("and swt if they are undecimated")}};
}

BandReadOptions chosen_band_read_options(const Arguments& arguments) {
  BandReadOptions options{
      .kind = arguments.choice("--from", {"npz", "csv", "stream", "wbs", "folder"}).value_or(""),
      .rate_hz = arguments.positive("--rate"),
      .warn = console::warn};
  Description& description = options.description;
  description.mode = chosen_mode(arguments);
  description.length = arguments.whole("--length", 1, limits::signal_length);
  description.shape = shape_named(chosen_transform(arguments).value_or(""));
  if (arguments.has("--filter")) description.filter = chosen_filter(arguments, "");
  return options;
}

OptionGroup band_output_options() {
  return {
      "Writing bands",
      {output_option("An .npz, .csv or .wbs file, or a FOLDER/ with one file a band"),
       {"--to",
        0,
        "KIND",
        "npz, csv or stream; or in a folder wav, csv or npy (default: by the name; with none, csv "
        "for text input and else stream)",
        {"npz", "csv", "stream", "wav", "npy"}},
       force_option()}};
}

std::string chosen_band_kind(const Arguments& arguments) {
  return arguments.choice("--to", band_kinds).value_or("");
}

std::string band_extension(const std::string& kind) {
  if (kind.empty() || kind == "npz") return ".npz";
  if (kind == "stream" || kind == "wbs") return ".wbs";
  return kind == "csv" ? ".csv" : "/";
}

}  // namespace wavebank
