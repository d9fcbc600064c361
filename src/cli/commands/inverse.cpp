// The commands that turn bands into a signal.

#include "jobs/inverse.hpp"

#include <filesystem>
#include <utility>

#include "base/limits.hpp"
#include "base/words.hpp"
#include "cli/band_options.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "cli/signal_input.hpp"
#include "cli/signal_output.hpp"
#include "cli/tasks.hpp"
#include "formats/bands/band_folder.hpp"
#include "formats/signal_formats.hpp"

namespace wavebank {
namespace {

class InverseRun {
 public:
  explicit InverseRun(const Arguments& arguments)
      : arguments_(arguments),
        format_(arguments),
        precision_(arguments.choice("--precision", precisions)) {
    format_.kind_for({arguments.text("--output").value_or("-")});
  }

  void operator()(std::unique_ptr<BandReader> bands, const Task& task) const {
    Output output(task.output);
    if (precision_) {
      bands->set_precision(*precision_);
      warn_if_too_coarse(*precision_, bands->metadata().signal.sample_format, bands->name());
    }
    bands = invertible(std::move(bands));
    SignalInfo original = bands->metadata().signal;
    if (bands->metadata().precision == Precision::f32 && !signal_format(original.kind).is_audio) {
      original.sample_format = SampleFormat::f32;  // more digits would be noise
    }
    const SignalInfo info = format_.applied(original, task.output);
    const SignalFormat& format = signal_format(info.kind);
    if (!format.holds_rate && !(format.is_table && info.time_column)) {
      arguments_.no_effect({"--rate"},
                           fmt::format("on this {} output, which states no rate", info.kind));
    }
    const auto writer = write_signal(output, info, console::warn);
    run_inverse(*bands, *writer, task.control);
    output.commit();
  }

  // Without --to, only the bands can tell. Those that cannot be read will fail in their turn.
  std::string extension(const std::string& input, BandReadOptions reading) const try {
    std::string kind = format_.kind_for({});
    reading.warn = BandReadOptions().warn;
    if (kind.empty() && std::filesystem::exists(input + "/meta.json")) {
      kind = default_output_format(read_folder_metadata(input).signal.kind).name;
    } else if (kind.empty() && !std::filesystem::is_fifo(input)) {
      kind = default_output_format(open_bands(input, reading)->metadata().signal.kind).name;
    }
    return kind.empty() ? ".wav" : "." + kind;
  } catch (const std::exception&) {
    return ".wav";
  }

 private:
  const Arguments& arguments_;
  SignalOutputOptions format_;
  std::optional<Precision> precision_;
};

int run_idwt(const Arguments& arguments) {
  const InverseRun invert(arguments);
  const BandReadOptions reading = chosen_band_read_options(arguments);
  return run_tasks(
      arguments,
      {"bands", [&](const std::string& input) { return invert.extension(input, reading); },
       [&](const Task& task) { invert(open_bands(task.input, reading), task); }});
}

// Plain files are read as any signal is. These are the options that bands do not have too.
std::vector<Option> plain_file_options() {
  std::vector<Option> options = signal_input_options().options;
  std::erase_if(options, [](const Option& option) {
    return option.name == "--from" || option.name == "--rate" || option.name == "--sample-format";
  });
  return options;
}

int run_synthesize(const Arguments& arguments) {
  const auto& files = arguments.operands();
  if (files.size() < 2 || arguments.has("--out-dir")) {
    warn_of_signal_options_on_bands(arguments);
    arguments.no_effect({"--columns"}, "on bands");
    return run_idwt(arguments);
  }
  arguments.no_effect({"--transform"}, "on plain files, which are one level of dwt or ddwt");
  const InverseRun invert(arguments);
  const Recipe recipe = chosen_recipe(
      arguments, nullptr, find_transform(files.size() == 2 ? "dwt" : "ddwt")->default_filter);
  if (const std::size_t channels = recipe.filter.banks[0].channels(); channels != files.size()) {
    fail<UsageError>(
        "{}: has {} channels, but there are {}; give one file per channel, lowpass first",
        recipe.filter.name, channels, counted(files.size(), "file"));
  }
  const ReadOptions reading = chosen_read_options(arguments, /*writes_signals=*/true);
  const auto length = arguments.whole("--length", 1, limits::signal_length);
  run_alone(arguments, files[0], [&](const Task& task) {
    auto bands = read_channel_files(files, recipe, length, reading);
    if (reading.rate_hz) bands->set_rate(*reading.rate_hz);
    invert(std::move(bands), task);
  });
  return exit_done;
}

std::vector<OptionGroup> inverse_options() {
  OptionGroup output = signal_output_options();
  output.options.push_back({"--sample-format", 0, "F",
                            "u8, s16, s24, s32, f32 or f64 (default: as the original was)",
                            sample_formats.all()});
  output.options.push_back(precision_option());
  output.options.back().help = "Of the arithmetic: f64 or f32 (default: as the bands are stored)";
  return {output, band_input_options(), batch_options(), run_options()};
}

std::vector<OptionGroup> synthesize_options() {
  std::vector<OptionGroup> groups = inverse_options();
  groups.insert(groups.begin() + 2, {"Reading plain files", plain_file_options()});
  return groups;
}

}  // namespace

std::vector<Command> inverse_commands() {
  return {
      {"synthesize",
       "[BANDS | LO HI...]",
       "Invert one level, from bands or from one file per channel",
       {"wavebank analyze speech.wav | wavebank synthesize -o back.wav",
        "wavebank synthesize halves/a1.wav halves/d1.wav -o back.wav"},
       "Plain files take -f (default: farras, or filters1 for three files) and -m (default: "
       "periodization). They give an even number of samples unless --length says otherwise.",
       synthesize_options(),
       run_synthesize},
      {"idwt",
       "[BANDS...]",
       "Invert whichever transform the bands record",
       {"wavebank idwt speech.npz -o back.wav", "wavebank dwt ecg.csv | wavebank idwt"},
       "The signal comes back at its own length, rate and sample format. iddwt is the same "
       "command.",
       inverse_options(),
       run_idwt,
       "iddwt"},
  };
}

}  // namespace wavebank
