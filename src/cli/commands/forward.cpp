// The commands that turn a signal into bands. They differ only in their recipe.

#include "jobs/forward.hpp"

#include <utility>

#include "cli/band_options.hpp"
#include "cli/options.hpp"
#include "cli/signal_input.hpp"
#include "cli/tasks.hpp"
#include "formats/signal_formats.hpp"
#include "jobs/compare.hpp"
#include "jobs/inverse.hpp"

namespace wavebank {
namespace {

class ForwardRun {
 public:
  explicit ForwardRun(const Arguments& arguments)
      : reading_(chosen_read_options(arguments)),
        kind_(chosen_band_kind(arguments)),
        precision_(arguments.choice("--precision", precisions).value_or(Precision::f64)),
        in_parts_(arguments.command() == "mra"),
        verify_(arguments.has("--verify")),
        recipe_(recipe_of(arguments)),
        depth_(arguments, recipe_) {
    if (reading_.audio.sample_format && !signal_format(reading_.kind).headerless) {
      reading_.warn(
          "--sample-format is for raw input, and has no effect here; --precision sets that of "
          "bands");
    }
  }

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
    if (reading.audio.live)
      control.threads = 1;  // a second one would sit in read() after a failed write
    transform(*signal, file, output, control);
    output.complete(task.control.threads);

    if (verify_) {
      reading.warn = ReadOptions().warn;
      compare_inverse(output.read_back(), *open_signal(std::move(*again), reading), file, control);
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
    Recipe recipe = recipe_;
    recipe.levels = depth_.for_length(info.length);
    const Metadata metadata(recipe, precision_, info);
    warn_if_too_coarse(precision_, info.sample_format, file);
    if (!in_parts_) {
      const auto length = run_forward(signal, metadata, output.start(metadata), file, control);
      return depth_.warn_if_too_deep(length, file, reading_.warn);
    }
    BandSpool bands(metadata, file);
    depth_.warn_if_too_deep(run_forward(signal, metadata, bands, file, control), file,
                            reading_.warn);
    recipe.parts = true;
    const Metadata parts(recipe, precision_, bands.metadata().signal);
    run_parts(bands, parts, output.start(parts), control);
  }

  ReadOptions reading_;
  std::string kind_;
  Precision precision_;
  bool in_parts_;
  bool verify_;
  Recipe recipe_;
  Depth depth_;
};

int run_forward_command(const Arguments& arguments) {
  const ForwardRun run(arguments);
  return run_tasks(arguments, {"a signal", [&](const auto&) { return band_extension(run.kind()); },
                               std::cref(run)});
}

Command forward_command(const std::string& name, std::string summary,
                        std::vector<std::string> examples, const std::string& notes) {
  const TransformKind* named = find_transform(name);
  const TransformKind& kind = named != nullptr ? *named : transforms().front();
  OptionGroup transform{"Transform", {filter_option(kind.default_filter)}};
  if (name == "mra") transform.options.push_back(transform_option(" (default: dwt)"));
  if (name != "analyze") transform.options.push_back(levels_option());
  transform.options.push_back(mode_option());
  if (kind.circular) transform.options.back().help = "Only periodization: it is always circular";
  transform.options.push_back(precision_option());
  transform.options.push_back(
      {"--verify", 0, "", "Invert what was written, and keep it only if the signal comes back"});
  return {
      name,
      "[SIGNAL...]",
      std::move(summary),
      std::move(examples),
      kind.circular ? notes : notes + '\n' + mode_notes,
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
      forward_command("mra", "One full-length signal a band, which sum to the input",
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
