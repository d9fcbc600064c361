// The command that draws bands.

#include <algorithm>
#include <numeric>

#include "cli/band_options.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "cli/tasks.hpp"
#include "plot/band_picture.hpp"

namespace wavebank {
namespace {

// Those that are named, or else the first few.
std::vector<std::size_t> plotted_channels(const std::vector<std::string>& wanted,
                                          const BandReader& bands) {
  const std::vector<std::string>& names = bands.metadata().signal.channels;
  std::vector<std::size_t> channels(wanted.size());
  std::ranges::transform(wanted, channels.begin(), [&](const std::string& column) {
    return find_column(column, names, bands.name());
  });
  if (!channels.empty()) return channels;
  channels.resize(std::min(names.size(), most_plotted_channels));
  std::iota(channels.begin(), channels.end(), 0);
  if (channels.size() < names.size()) {
    console::warn(fmt::format("{}: drew the first {} of its {} channels; --columns picks others",
                              bands.name(), channels.size(), names.size()));
  }
  return channels;
}

int run_plot(const Arguments& arguments) {
  const BandReadOptions reading = chosen_band_read_options(arguments);
  const auto style = arguments.choice("--style", plot_styles);
  const std::vector<std::string> columns = arguments.list("--columns");
  if (columns.size() > most_plotted_channels) {
    arguments.reject("--columns", fmt::format("past the limit of {} channels in one picture",
                                              most_plotted_channels));
  }
  const Destination named{arguments.text("--output").value_or("-")};
  if (const std::string extension = named.extension(); !extension.empty() && extension != "svg") {
    fail<UsageError>("{}: a picture cannot be written as .{}; name it .svg", named.path, extension);
  }
  const auto draw = [&](const Task& task) {
    const auto bands = open_bands(task.input, reading);
    Output output(task.output);
    output.file().write(
        band_picture(*bands, plotted_channels(columns, *bands), style, task.control));
    output.commit();
  };
  return run_tasks(arguments, {"bands", [](const std::string&) { return ".svg"; }, draw});
}

}  // namespace

Command plot_command() {
  const OptionGroup picture{
      "Picture",
      {{"--style", 0, "STYLE",
        "stacked or scalogram (default: stacked, unless the bands are too many)",
        plot_styles.all()},
       {"--columns", 0, "A,B", "The channels to draw, by name or by number from 1 (at most 8)"},
       output_option("An .svg file"),
       force_option()}};
  return {"plot",
          "[BANDS...]",
          "Draw bands over time, as SVG",
          {"wavebank dwt speech.wav -f db4 | wavebank plot -o bands.svg",
           "wavebank wpt speech.wav -f sym8 -J 6 | wavebank plot --style scalogram -o packets.svg"},
          "stacked draws each band to its own scale, which is given at its right, and shades the "
          "time past the signal's ends. scalogram colours the magnitudes within the signal, down "
          "to 60 dB below each channel's largest outside the lowest band. Dual-tree pairs are "
          "drawn by magnitude.\n"
          "A coefficient stands at the middle of its support, so the bands line up best with "
          "nearly symmetric filters, such as sym8 or bior4.4.\n"
          "Where coefficients or bands share a pixel, it shows the extremes: so a peak stays "
          "visible, and the file under 2 MB, at any length.",
          {picture, band_input_options(), batch_options(), run_options()},
          run_plot};
}

}  // namespace wavebank
