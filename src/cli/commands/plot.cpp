// The command that draws a signal or bands.

#include <algorithm>
#include <filesystem>
#include <numeric>
#include <utility>

#include "base/words.hpp"
#include "cli/band_choice.hpp"
#include "cli/band_options.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "cli/picture_output.hpp"
#include "cli/signal_input.hpp"
#include "cli/tasks.hpp"
#include "formats/signal_formats.hpp"
#include "plot/band_picture.hpp"
#include "plot/signal_picture.hpp"

namespace wavebank {
namespace {

// A scalogram of slow data goes down to this frequency if the data are long enough, so that hourly
// samples show the year.
constexpr double slowest_plotted_cycles = 1.0 / 16384;

// How many channels are drawn if none are named.
std::size_t plotted_count(std::size_t channels, const std::string& file) {
  if (channels <= most_plotted_channels) return channels;
  console::warn(fmt::format("{}: drew the first {} of its {} channels; --columns picks others",
                            file, most_plotted_channels, channels));
  return most_plotted_channels;
}

// The options for reading signals that those for reading bands do not cover.
std::vector<Option> plot_signal_options() {
  std::vector<Option> options = signal_input_options().options;
  std::erase_if(options, [](const Option& option) {
    return option.name == "--from" || option.name == "--rate" || option.name == "--columns";
  });
  return options;
}

class PlotRun {
 public:
  explicit PlotRun(const Arguments& arguments)
      : arguments_(arguments),
        style_(arguments.choice("--style", plot_styles)),
        stretch_{arguments.text("--start"), arguments.text("--end")},
        columns_(arguments.list("--columns")),
        bands_(arguments, "--bands"),
        voices_(arguments),
        kind_(arguments.choice("--to", picture_kinds).value_or("")) {
    if (columns_.size() > most_plotted_channels) {
      arguments.reject("--columns", fmt::format("past the limit of {} channels in one picture",
                                                most_plotted_channels));
    }
    // --from may name a kind of signal, a kind of bands, or one such as csv that is both.
    const std::string from = lower_case(arguments.text("--from").value_or(""));
    const bool of_signal = std::ranges::count(readable_signal_kinds(), from) > 0;
    const bool of_bands = find_band_format(from) != nullptr || from == "folder";
    if (!of_bands || of_signal) reading_ = chosen_read_options(arguments);
    if (of_bands || !of_signal) band_reading_ = chosen_band_read_options(arguments);
    kind_for({arguments.text("--output").value_or("-")});
  }

  std::string kind_for(const Destination& destination) const {
    std::string extension = destination.extension();
    if (!kind_.empty() || extension.empty()) return kind_.empty() ? picture_kinds.front() : kind_;
    if (std::ranges::count(picture_kinds, extension) > 0) return extension;
    fail<UsageError>("{}: a picture cannot be written as .{}; name it {}", destination.path,
                     extension, alternatives(picture_kinds, "."));
  }

  void operator()(const Task& task) const {
    Output output(task.output);
    write_picture(output, picture(task), kind_for(task.output));
    output.commit();
  }

 private:
  std::string picture(const Task& task) const {
    std::error_code ignored;
    const bool is_folder = task.input != "-" && std::filesystem::is_directory(task.input, ignored);
    if (band_reading_ && (!reading_ || is_folder || arguments_.has("--filter"))) {
      return picture(*open_bands(task.input, *band_reading_), task.control);
    }
    Input input = Input::open(task.input);
    if (band_reading_ && !arguments_.has("--variable") && holds_bands(input)) {
      return picture(*open_bands(std::move(input), *band_reading_), task.control);
    }
    return picture(std::move(input), task.control);
  }

  // A table whose start does not show that it holds bands may still be one, if --from says csv.
  bool holds_bands(Input& input) const {
    if (band_format_of(input) != nullptr) return true;
    if (band_reading_->kind.empty()) return false;
    input.make_seekable();
    BandReadOptions quietly = *band_reading_;
    quietly.warn = BandReadOptions().warn;
    try {
      return open_bands(second_reading(input), quietly) != nullptr;
    } catch (const Error&) {
      return false;
    }
  }

  std::string picture(BandReader& bands, const JobControl& control) const {
    if (style_ == PlotStyle::signal) {
      fail<UsageError>(
          "{}: holds bands, and --style signal draws a signal; pass them through "
          "wavebank idwt",
          bands.name());
    }
    for (const auto& options : {voice_options(), plot_signal_options()}) {
      for (const Option& option : options) arguments_.no_effect({option.name}, "on bands");
    }
    const Metadata& metadata = bands.metadata();
    BandView view{.style = style_, .stretch = stretch_};
    for (const std::string& column : columns_) {
      view.channels.push_back(find_column(column, metadata.signal.channels, bands.name()));
    }
    if (columns_.empty()) {
      view.channels.resize(plotted_count(metadata.channels(), bands.name()));
      std::iota(view.channels.begin(), view.channels.end(), 0);
    }
    if (!bands_.empty())
      view.bands = bands_.among({*metadata.layout, metadata.signal.rate_hz, bands.name()});
    return band_picture(bands, view, control);
  }

  std::string picture(Input input, const JobControl& control) const {
    const std::string file = input.name();
    if (style_ == PlotStyle::stacked) {
      fail<UsageError>(
          "{}: holds a signal, and --style stacked draws bands; make them first, as with "
          "wavebank dwt",
          file);
    }
    arguments_.no_effect({"--bands"}, "on a signal, whose scalogram goes from --fmin to --fmax");
    arguments_.no_effect({"--filter", "--mode", "--length", "--transform"}, "on a signal");
    const bool waveform_only = style_ == PlotStyle::signal;
    std::optional<Input> again;
    if (waveform_only) {
      arguments_.no_effect(cwt_option_names(), "with --style signal");
    } else {
      input.make_seekable();
      again = second_reading(input);
    }
    auto signal = open_signal(std::move(input), *reading_);
    SignalInfo shown = signal->info();
    shown.channels.resize(plotted_count(shown.channels.size(), file));
    if (!waveform_only) voices_.for_signal(shown, file);  // refuses before any work
    constexpr double waveform_share = 0.15;               // of the time
    SignalPicture drawn(*signal, shown.channels.size(), stretch_, file,
                        waveform_only ? control : control.part(0, waveform_share));
    if (waveform_only) return drawn.svg();

    shown.length = drawn.length();
    std::optional<double> lowest;
    if (drawn.axis().is_slow()) lowest = 2 * std::max(2.0 / drawn.length(), slowest_plotted_cycles);
    ReadOptions quietly = *reading_;
    quietly.warn = ReadOptions().warn;
    signal = nullptr;
    signal = open_signal(std::move(*again), quietly);
    drawn.add_scalogram(*signal, voices_.for_signal(shown, file, lowest),
                        control.part(waveform_share, 1));
    return drawn.svg();
  }

  const Arguments& arguments_;
  std::optional<PlotStyle> style_;
  plot::StretchWords stretch_;
  std::vector<std::string> columns_;
  BandChoice bands_;
  VoiceChoice voices_;
  std::string kind_;
  std::optional<ReadOptions> reading_;           // unless --from names only bands
  std::optional<BandReadOptions> band_reading_;  // unless it names only a signal
};

int run_plot(const Arguments& arguments) {
  const PlotRun run(arguments);
  return run_tasks(arguments,
                   {"a signal or of bands", [&](const auto&) { return "." + run.kind_for({}); },
                    std::cref(run)});
}

// --from takes the kinds of both.
OptionGroup plot_input_options() {
  OptionGroup group = band_input_options();
  group.title = "Reading";
  Option& from = *std::ranges::find(group.options, "--from", &Option::name);
  for (const std::string& kind : readable_signal_kinds()) {
    if (std::ranges::count(from.choices, kind) == 0) from.choices.push_back(kind);
  }
  from.help = alternatives(from.choices) + " (default: told by content)";
  for (const Option& option : plot_signal_options()) group.options.push_back(option);
  return group;
}

}  // namespace

Command plot_command() {
  const OptionGroup picture{
      "Picture",
      {{"--style", 0, "STYLE",
        "For a signal, scalogram (default) or signal, the waveform alone. For bands, stacked "
        "(default, unless they are too many) or scalogram",
        plot_styles.all()},
       {"--start", 0, "PLACE",
        "Where to begin, in the numbers of the signal's axis or as an ISO date"},
       {"--end", 0, "PLACE", "Where to stop"},
       {"--columns", 0, "A,B", "The channels to draw, by name or by number from 1 (at most 8)"},
       {"--bands", 0, "BANDS", "The bands to draw, such as d1-d3 or 8:13 (default: all)"},
       output_option(fmt::format("An {} file", alternatives(picture_kinds, "."))),
       {"--to", 0, "KIND", alternatives(picture_kinds) + " (default: by the name, or else svg)",
        picture_kinds},
       force_option()}};
  return {
      "plot",
      "[SIGNAL... | BANDS...]",
      "Draw a signal and its scalogram, or bands",
      {"wavebank plot speech.wav -o speech.svg",
       "wavebank plot ecg.csv --style signal --start 1 --end 2 -o beat.svg",
       "wavebank dwt speech.wav -f db4 | wavebank plot -o bands.svg"},
      "A signal is drawn above its continuous wavelet transform, without its mean. The colours "
      "give the amplitude, on the logarithmic scale at the right, above which stands each "
      "frequency's root mean square. The cone of influence, where the ends of the signal reach, "
      "is greyed. Slow data get periods in place of frequencies.\n"
      "Of bands, stacked draws each to its own scale, which is given at its right, and shades "
      "the time past the signal's ends. scalogram colours the magnitudes, down to 60 dB below "
      "each channel's largest outside the lowest band. Complex pairs are drawn by magnitude.\n"
      "Where samples or coefficients share a pixel, their extremes are drawn, so a peak stays "
      "visible. An SVG stays under 2 MB at any length. PNG and PDF need rsvg-convert.",
      {picture,
       {"Scalogram of a signal", voice_options()},
       plot_input_options(),
       batch_options(),
       run_options()},
      run_plot};
}

}  // namespace wavebank
