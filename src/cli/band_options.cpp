#include "cli/band_options.hpp"

#include <algorithm>
#include <filesystem>

#include "base/limits.hpp"
#include "base/words.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "engine/boundary.hpp"

namespace wavebank {
namespace {

std::vector<std::string> output_kinds() {
  std::vector<std::string> kinds = band_kinds();
  for (const std::string& kind : band_folder_kinds()) {
    if (find_band_format(kind) == nullptr) kinds.push_back(kind);
  }
  return kinds;
}

// These are taken, but not listed in the help.
std::vector<std::string> with_other_spellings(std::vector<std::string> kinds) {
  for (const BandFormat& format : band_formats()) {
    if (format.extensions[0] != format.name) kinds.push_back(format.extensions[0]);
  }
  kinds.emplace_back("folder");
  return kinds;
}

}  // namespace

OptionGroup band_input_options() {
  return {
      "Reading bands",
      {{"--from", 0, "KIND", alternatives(band_kinds()) + " (default: told by content)",
        band_kinds()},
       {"--rate", 0, "HZ", "The signal's sample rate, where the bands give none or a wrong one"},
       {"--filter", 'f', "NAME|FILE", "For bands with no metadata: their filter,"},
       {"--mode", 'm', "MODE", "their mode,", modes.all()},
       {"--length", 0, "N", "the length of their signal,"},
       bank_transform_option(": their transform, if their names do not tell")}};
}

BandReadOptions chosen_band_read_options(const Arguments& arguments) {
  BandReadOptions options{
      .kind = arguments.choice("--from", with_other_spellings(band_kinds())).value_or(""),
      .rate_hz = arguments.positive("--rate"),
      .warn = console::warn};
  const auto is_folder = [](const std::string& path) {
    std::error_code ignored;
    return path != "-" && std::filesystem::is_directory(path, ignored);
  };
  if (std::ranges::any_of(arguments.operands(), is_folder)) {
    arguments.no_effect({"--from"}, "on a folder of bands");
  }
  Description& description = options.description;
  description.mode = chosen_mode(arguments);
  description.length = arguments.whole("--length", 1, limits::signal_length);
  description.transform = chosen_transform(arguments);
  if (arguments.has("--filter")) description.filter = chosen_filter(arguments, "");
  return options;
}

OptionGroup band_output_options() {
  return {"Writing bands",
          {output_option(
               fmt::format("An {} file, or a FOLDER/ with one file per band", band_extensions())),
           {"--to", 0, "KIND",
            fmt::format("{}; or in a folder {} (default: by the name; with none, csv for text "
                        "input and else stream)",
                        alternatives(band_kinds()), alternatives(band_folder_kinds())),
            output_kinds()},
           force_option()}};
}

std::string chosen_band_kind(const Arguments& arguments) {
  return arguments.choice("--to", with_other_spellings(output_kinds())).value_or("");
}

std::string band_extension(const std::string& kind) {
  const BandFormat* format = kind.empty() ? &band_formats().front() : find_band_format(kind);
  return format != nullptr ? "." + format->extensions[0] : "/";
}

}  // namespace wavebank
