// The command that takes the noise out of a signal.

#include "jobs/denoise/denoise.hpp"

#include <algorithm>
#include <bit>
#include <filesystem>

#include "cli/commands/denoise_noise.hpp"
#include "cli/commands/denoise_report.hpp"
#include "cli/options.hpp"
#include "cli/rewrite.hpp"

namespace wavebank {
namespace {

const std::vector<std::string> denoising_transforms{"dwt", "ddwt", "swt", "dtcwt"};
// Any of these asks for one transform, in place of the blend.
const std::vector<std::string> one_transform_options{"--transform", "--filter", "--rule",
                                                     "--shrink", "--per-level"};
constexpr int two_pass_levels = 8;

Method chosen_method(const Arguments& arguments) {
  Method method{.rule = arguments.choice("--rule", rules),
                .sigma = arguments.number("--sigma"),
                .per_level = arguments.has("--per-level"),
                .strength = arguments.number("--strength").value_or(1)};
  const auto how = arguments.choice("--shrink", shrinks);
  if (how && !method.rule) method.rule = Rule::universal;
  method.shrink = how.value_or(method.rule == Rule::universal ? Shrink::hard : Shrink::soft);
  if (method.sigma && method.per_level) {
    arguments.reject("--sigma", "is for white noise, and --per-level for coloured; give only one");
  }
  return method;
}

// Also throws if --noise comes with an option that it does not go with.
bool wants_blend(const Arguments& arguments) {
  const auto named = std::ranges::find_if(
      one_transform_options, [&](const auto& option) { return arguments.has(option); });
  if (named == one_transform_options.end()) {
    if (arguments.has("--noise") && arguments.has("--sigma")) {
      arguments.reject("--noise", "and --sigma each say what the noise is; give only one");
    }
    return true;
  }
  if (arguments.has("--noise")) {
    arguments.reject("--noise", fmt::format("is for the default method; leave out {}", *named));
  }
  return false;
}

Recipe denoising_recipe(const Arguments& arguments) {
  const std::string transform =
      arguments.choice("--transform", denoising_transforms).value_or("swt");
  if (transform == "ddwt") return chosen_recipe(arguments, find_transform(transform), "filters2");
  return chosen_recipe(arguments, find_transform(transform),
                       transform == "dtcwt" ? "dualtree" : "sym8");
}

// Where --residual sends what is removed. In a batch it names a folder, laid out like --out-dir.
class ResidualOption {
 public:
  ResidualOption(const Arguments& arguments, const SignalOutputOptions& writing)
      : path_(arguments.text("--residual")), out_dir_(arguments.text("--out-dir")) {
    if (!path_) return;
    const Destination residual{*path_};
    const Destination output{out_dir_.value_or(arguments.text("--output").value_or("-"))};
    const auto place = [](const Destination& destination) {
      return std::filesystem::weakly_canonical(std::filesystem::absolute(destination.target())) /
             "";
    };
    if (place(residual) == place(output)) {
      arguments.reject("--residual", "is where the output goes; name another place");
    }
    if (out_dir_ && residual.is_standard_output()) {
      arguments.reject("--residual", "must name a folder, with --out-dir");
    }
    if (!out_dir_) writing.kind_for(residual);
  }

  std::optional<Destination> beside(const Destination& output) const {
    if (!path_) return {};
    if (!out_dir_) return Destination{*path_, output.force, output.inputs};
    const auto path = *path_ / std::filesystem::path(output.path).lexically_proximate(*out_dir_);
    std::error_code ignored;  // opening the file will say what is wrong
    std::filesystem::create_directories(path.parent_path(), ignored);
    return Destination{path, output.force, output.inputs};
  }

 private:
  std::optional<std::string> path_;
  std::optional<std::string> out_dir_;
};

class DenoiseRun {
 public:
  explicit DenoiseRun(const Arguments& arguments)
      : options_(arguments),
        method_(chosen_method(arguments)),
        blend_(wants_blend(arguments)),
        recipe_(denoising_recipe(arguments)),
        depth_(arguments, recipe_),
        depth_given_(arguments.has("--levels")),
        residual_(arguments, options_.writing),
        noise_(arguments, options_.reading) {}

  const RewriteOptions& options() const { return options_; }

  void operator()(const Task& task) const {
    const std::optional<Destination> residual_place = residual_.beside(task.output);
    noise_.protect_from(task.output);
    if (residual_place) noise_.protect_from(*residual_place);
    const bool noise_known = method_.sigma || noise_.is_given();
    Rewrite file(
        options_, task,
        {.length = blend_ && depth_.needs_length(), .can_run_live = blend_ && noise_known});
    std::optional<Output> residual;
    std::unique_ptr<SignalWriter> residual_writer;
    if (residual_place) residual.emplace(*residual_place);
    const auto start = [&](std::optional<std::uint64_t> length) {
      SignalWriter& cleaned = file.start(length);
      if (residual) residual_writer = file.writer_to(*residual, *residual_place, length);
      return DenoiseWriters{&cleaned, residual_writer.get()};
    };
    SignalWindow signal(file.signal());
    const DenoiseJob job{file.name(), signal, file.control(), start};
    const auto findings = blend_ ? by_blend(job, file.is_live()) : by_one_transform(job);
    if (residual) residual->commit();
    file.commit();
    tell_findings({file.name(), signal.info(), findings, blend_, method_, noise_.is_given()}, task);
  }

 private:
  std::vector<DenoiseFindings> by_blend(const DenoiseJob& job, bool live) const {
    const SignalInfo& info = job.signal.info();
    BlendOptions options{.sigma = method_.sigma, .strength = method_.strength};
    noise_.apply(job.name, info, options);
    if (depth_given_) options.depth = depth_.for_length(info.length);
    if (live) options.live = [&](std::uint64_t delay) { tell_delay(job.name, info, delay); };
    return denoise_by_blend(job, options);
  }

  std::vector<DenoiseFindings> by_one_transform(const DenoiseJob& job) const {
    std::shared_ptr<const Plan> plan;
    return denoise_by_one_transform(job, method_, [&](std::uint64_t length) -> const Tree& {
      Recipe recipe = recipe_;
      recipe.levels = levels_for(length);
      depth_.warn_if_too_deep(length, job.name, options_.reading.warn);
      plan = recipe.plan();
      return dynamic_cast<const Tree&>(*plan);
    });
  }

  // The two passes do no harm to a band that is all signal, so they go on until it has 4
  // coefficients. A band needs 128 to show its own noise.
  int levels_for(std::uint64_t length) const {
    const int usual = depth_.for_length(length);
    if (depth_given_) return usual;
    const int octaves = static_cast<int>(std::bit_width(length)) - 1;
    return std::clamp(octaves - (method_.per_level ? 7 : 2), 1,
                      method_.rule ? usual : two_pass_levels);
  }

  RewriteOptions options_;
  Method method_;
  bool blend_;
  Recipe recipe_;
  Depth depth_;
  bool depth_given_;
  ResidualOption residual_;
  NoiseOption noise_;
};

int run_denoise_command(const Arguments& arguments) {
  const DenoiseRun run(arguments);
  return run_rewrites(arguments, run.options(), std::cref(run));
}

}  // namespace

Command denoise_command() {
  OptionGroup noise{
      "Denoising",
      {{"--noise", 0, "FROM:TO|FILE",
        "A stretch that holds only noise, in seconds (samples if there is no rate), or a file of "
        "the noise (default: it is found in the signal)"},
       {"--sigma", 0, "S",
        "Or the deviation of the noise, if it is white; 1 is the full scale of audio"},
       {"--strength", 0, "X", "Above 1 (the default) removes more, below 1 less, and 0 nothing"},
       {"--residual", 0, "PATH", "Also write what was removed; with --out-dir, into this folder"},
       levels_option()}};
  noise.options.back().help =
      "How many wavelet levels (default: 8, or 6 with a rule; fewer for a short signal). Fewer "
      "also "
      "shorten the Fourier frames, and the delay of a live run";
  const OptionGroup single{
      "One transform in place of the blend, for steady white noise",
      {{"--transform", 0, "NAME", "swt (default), dwt, ddwt or dtcwt", denoising_transforms},
       filter_option("sym8; filters2 for ddwt, dualtree for dtcwt"),
       {"--rule", 0, "RULE", "One textbook threshold for each band: universal, sure or bayes",
        rules.all()},
       {"--shrink", 0, "HOW",
        "soft, hard or garrote (default: hard for universal, else soft). Alone, it implies --rule "
        "universal",
        shrinks.all()},
       {"--per-level", 0, "",
        "Estimate the noise in each band by itself, for coloured noise. What never pauses, such as "
        "a steady tone, then counts as noise too"}}};
  return {
      "denoise",
      "[SIGNAL...]",
      "Take the noise out of a signal",
      {"wavebank denoise noisy.wav -o clean.wav",
       "wavebank denoise noisy.wav --noise room.wav --residual removed.wav -o cleaner.wav",
       "wavebank denoise ecg.csv -o clean.csv",
       "wavebank denoise ecg.csv --transform dwt --rule universal --shrink soft"},
      "By default it finds the noise in each channel: hiss, mains hum and a level that drifts, and "
      "in audio noise of any colour. It then blends the estimates of several wavelet and "
      "short-time "
      "Fourier transforms. Where the evidence for noise is weak it removes less; --noise then "
      "helps. "
      "It does not remove clicks, echo or other voices.\n"
      "Audio keeps its rate, sample format and tags, and text its header and time column. The "
      "signal waits in a temporary file of 8 bytes per sample, unless --noise or --sigma gives the "
      "noise to the blend, which then runs live in a pipe.",
      with_rewrite_options({noise, single}),
      run_denoise_command};
}

}  // namespace wavebank
