// The commands that turn a signal into bands. They differ only in their recipe.

#include "jobs/forward.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "base/limits.hpp"
#include "cli/band_options.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "cli/signal_input.hpp"
#include "cli/signal_output.hpp"
#include "cli/tasks.hpp"
#include "formats/signal_formats.hpp"
#include "jobs/compare.hpp"
#include "jobs/inverse.hpp"
#include "jobs/magnitudes.hpp"

namespace wavebank {
namespace {

constexpr const char* undecimated_mode_notes =
    "In periodization and periodic the signal is a circle, and every band is as long as it is. The "
    "other modes extend it once. Level j then keeps (L - 1)(2^j - 1) more coefficients for L taps, "
    "and coefficient n reads the extended signal up to sample n.";

// A scalogram is many times the size of its signal, which takes people by surprise.
void warn_if_huge(const SignalInfo& signal, double values_per_sample, Precision precision,
                  const std::string& file, std::string_view remedy) {
  const double gigabytes = 1e-9 * values_per_sample * signal.length.value_or(0) *
                           signal.channels.size() * width_of(format_of(precision));
  if (gigabytes < 1) return;
  console::warn(fmt::format("{}: the output will take {:.1f} GB, or more as text; {}", file,
                            gigabytes, remedy));
}

class ForwardRun {
 public:
  explicit ForwardRun(const Arguments& arguments)
      : reading_(chosen_read_options(arguments)),
        kind_(chosen_band_kind(arguments)),
        precision_(arguments.choice("--precision", precisions).value_or(Precision::f64)),
        in_parts_(arguments.command() == "mra"),
        verify_(arguments.has("--verify")),
        recipe_(recipe_of(arguments)),
        depth_(arguments, recipe_) {}

  const std::string& kind() const { return kind_; }

  void operator()(const Task& task) const {
    Input input = open_signal_input(task.input, reading_);
    const std::string file = input.name();
    BandOutput output(task.output, kind_, reading_.warn);
    if (!output.streams() || depth_.needs_length() || verify_) input.make_seekable();
    std::optional<Input> again;
    if (verify_) {
      again = second_reading(input);
      output.keep();
    }

    ReadOptions reading = reading_;
    reading.audio.look_ahead = depth_.look_ahead();
    reading.audio.live = !input.seekable() && output.is_live() && !in_parts_ &&
                         !recipe_.plan()->layout().forward_wraps;
    const auto signal = open_signal(std::move(input), reading);
    JobControl control = task.control;
    // A second thread would still be waiting for input after a write had failed.
    if (reading.audio.live) control.threads = 1;
    transform(*signal, file, output, control.pass(1, verify_ ? 2 : 1));

    if (verify_) {
      reading.warn = ReadOptions().warn;
      const double error = compare_inverse(
          output.read_back(), *open_signal(std::move(*again), reading), file, control.pass(2, 2));
      console::note_on_terminal(
          fmt::format("{}: verified; the largest error is {:.2g}", file, error));
    }
    output.commit();
  }

 private:
  static Recipe recipe_of(const Arguments& arguments) {
    const TransformKind* named = find_transform(arguments.command());
    return chosen_recipe(arguments, named != nullptr ? named : chosen_transform(arguments));
  }

  void transform(SignalReader& signal, const std::string& file, BandOutput& output,
                 const JobControl& control) const {
    const SignalInfo& info = signal.info();
    Recipe recipe = depth_.fitted(recipe_, info, file);
    const Metadata metadata(recipe, precision_, info);
    warn_if_too_coarse(precision_, info.sample_format, file);
    if (!recipe.kind->has_bank()) {
      const BandLayout& layout = *metadata.layout;
      warn_if_huge(info, (in_parts_ ? layout.at_full_rate() : layout).values_per_sample(),
                   precision_, file,
                   "a lower --fmax, fewer --voices or --precision f32 make it smaller, and "
                   "wavebank plot needs no bands");
    }
    const auto analyse = [&](BandWriter& writer, const JobControl& pass) {
      depth_.warn_if_too_deep(run_forward(signal, metadata, writer, file, pass), file,
                              reading_.warn);
    };
    if (!in_parts_) return output.write(metadata, control, analyse);
    constexpr double analysis_share = 0.2;  // of the time, since every part takes an inverse
    BandSpool bands(metadata, file);
    analyse(bands, control.part(0, analysis_share));
    recipe.parts = true;
    const Metadata parts(recipe, precision_, bands.metadata().signal);
    output.write(
        parts, control.part(analysis_share, 1),
        [&](BandWriter& writer, const JobControl& pass) { run_parts(bands, parts, writer, pass); });
  }

  ReadOptions reading_;
  std::string kind_;
  Precision precision_;
  bool in_parts_;
  bool verify_;
  Recipe recipe_;
  Depth depth_;
};

int run_magnitudes(const Arguments& arguments) {
  const ReadOptions reading = chosen_read_options(arguments);
  const SignalOutputOptions writing(arguments);
  const VoiceChoice voices(arguments);
  const Precision precision = arguments.choice("--precision", precisions).value_or(Precision::f64);
  const std::uint64_t step = arguments.whole("--step", 1, limits::signal_length).value_or(1);
  if (arguments.has("--verify")) {
    fail<UsageError>("--verify needs bands, and magnitudes cannot be inverted; leave one out");
  }
  arguments.no_effect({"--full-rate"}, "with --magnitude, which always works at full rate");
  const auto kind_for = [&](const Destination& destination) {
    const std::string kind = writing.kind_for(destination);
    if (destination.is_folder() || (!kind.empty() && signal_format(kind).is_audio)) {
      fail<UsageError>("--magnitude writes one table or array; name a .csv or .npy file");
    }
    return kind.empty() ? "csv" : kind;
  };
  const auto run = [&](const Task& task) {
    const std::string kind = kind_for(task.output);
    Input input = open_signal_input(task.input, reading);
    const std::string file = input.name();
    Output output(task.output);
    ReadOptions ahead = reading;
    ahead.audio.look_ahead = voices.look_ahead();
    const auto signal = open_signal(std::move(input), ahead);
    const Magnitudes magnitudes(voices.for_signal(signal->info(), file), precision, step, file);
    SignalInfo info = magnitudes.info(signal->info());
    info.kind = kind;
    warn_if_huge(info, 1, precision, file,
                 "--step makes it smaller, and wavebank plot needs no table");
    magnitudes.run(*signal, *write_signal(output, info, reading.warn), task.control);
    output.commit();
  };
  return run_tasks(arguments, {"a signal", [&](const auto&) { return "." + kind_for({}); }, run});
}

int run_forward_command(const Arguments& arguments) {
  if (arguments.has("--magnitude")) return run_magnitudes(arguments);
  arguments.no_effect({"--step"}, "without --magnitude");
  const ForwardRun run(arguments);
  return run_tasks(arguments, {"a signal", [&](const auto&) { return band_extension(run.kind()); },
                               std::cref(run)});
}

std::vector<Option> continuous_options() {
  std::vector<Option> options = voice_options();
  options.push_back(full_rate_option());
  options.push_back({"--magnitude", 0, "",
                     "Write the scalogram instead of bands: a .csv or .npy with a column for each "
                     "voice, named by its frequency"});
  options.push_back({"--step", 0, "N",
                     "With --magnitude, a row for each N samples, which holds their root mean "
                     "square (default: 1)"});
  return options;
}

std::vector<Option> bank_options(const std::string& command, const TransformKind& kind) {
  std::vector<Option> options{filter_option(kind.default_filter)};
  if (command != "analyze") options.push_back(levels_option());
  options.push_back(mode_option());
  if (command == "mra")
    std::ranges::copy(transform_options(" (default: dwt)"), std::back_inserter(options));
  return options;
}

Command forward_command(const std::string& name, std::string summary,
                        std::vector<std::string> examples, const std::string& notes) {
  const TransformKind* named = find_transform(name);
  const TransformKind& kind = named != nullptr ? *named : transforms().front();
  OptionGroup transform{"Transform",
                        kind.has_bank() ? bank_options(name, kind) : continuous_options()};
  transform.options.push_back(precision_option());
  transform.options.push_back(
      {"--verify", 0, "", "Invert what was written, and keep it only if the signal comes back"});
  return {
      name,
      "[SIGNAL...]",
      std::move(summary),
      std::move(examples),
      kind.has_bank() ? notes + '\n' + (kind.undecimated ? undecimated_mode_notes : mode_notes)
                      : notes,
      {transform, band_output_options(), signal_input_options(), batch_options(), run_options()},
      run_forward_command};
}

}  // namespace

std::vector<Command> forward_commands() {
  std::vector<Command> commands;
  for (const TransformKind& kind : transforms()) {
    commands.push_back(forward_command(kind.name, kind.summary, kind.examples, kind.notes));
  }
  commands.push_back(
      forward_command("mra", "One full-length signal per band, which sum to the input",
                      {"wavebank mra speech.wav -f db4 -J 5 -o parts/",
                       "wavebank mra ecg.csv --transform swt -o parts.csv"},
                      "The parts keep the signal's rate and timing, so they can be heard and "
                      "edited. wavebank idwt sums them again."));
  commands.push_back(forward_command(
      "analyze", "One level of any bank",
      {"wavebank analyze speech.wav -o halves/", "wavebank analyze ecg.csv -f filters1"},
      "The bands are a1 and d1, or a1, d1_1, d1_2 for three channels."));
  return commands;
}

}  // namespace wavebank
