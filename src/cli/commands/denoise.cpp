// The command that takes the noise out of a signal.

#include "jobs/denoise.hpp"

#include <algorithm>
#include <bit>

#include "cli/options.hpp"
#include "cli/rewrite.hpp"

namespace wavebank {
namespace {

const std::vector<std::string> denoising_transforms{"dwt", "ddwt", "swt", "dtcwt"};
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

Recipe denoising_recipe(const Arguments& arguments) {
  const std::string transform =
      arguments.choice("--transform", denoising_transforms).value_or("swt");
  if (transform == "ddwt") return chosen_recipe(arguments, find_transform(transform), "filters2");
  return chosen_recipe(arguments, find_transform(transform),
                       transform == "dtcwt" ? "dualtree" : "sym8");
}

class DenoiseRun {
 public:
  explicit DenoiseRun(const Arguments& arguments)
      : options_(arguments),
        method_(chosen_method(arguments)),
        recipe_(denoising_recipe(arguments)),
        depth_(arguments, recipe_),
        depth_given_(arguments.has("--levels")) {}

  const RewriteOptions& options() const { return options_; }

  void operator()(const Task& task) const {
    Rewrite file(options_, task, {});
    const Recording recording(file.signal(), file.name(), file.control());
    Recipe recipe = recipe_;
    recipe.levels = levels_for(recording.length());
    depth_.warn_if_too_deep(recording.length(), file.name(), options_.reading.warn);
    run_denoise(recording, dynamic_cast<const Tree&>(*recipe.plan()), method_,
                file.start(recording.length()), file.control());
    file.commit();
  }

 private:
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
  Recipe recipe_;
  Depth depth_;
  bool depth_given_;
};

int run_denoise_command(const Arguments& arguments) {
  const DenoiseRun run(arguments);
  return run_rewrites(arguments, run.options(), std::cref(run));
}

}  // namespace

Command denoise_command() {
  const OptionGroup noise{
      "Denoising",
      {{"--strength", 0, "X", "Above 1 (the default) removes more, below 1 less, and 0 nothing"},
       {"--sigma", 0, "S",
        "The deviation of the noise, with 1 as the full scale of audio (default: estimated for "
        "each channel)"},
       {"--per-level", 0, "",
        "Estimate the noise in each band by itself, for coloured noise. What never pauses, such as "
        "a steady tone, then counts as noise too"},
       {"--rule", 0, "RULE", "One textbook threshold a band instead: universal, sure or bayes",
        rules.all()},
       {"--shrink", 0, "HOW",
        "soft, hard or garrote (default: hard for universal, else soft). Alone, it implies --rule "
        "universal",
        shrinks.all()}}};
  OptionGroup transform{
      "Transform",
      {{"--transform", 0, "NAME", "swt (default), dwt, ddwt or dtcwt", denoising_transforms},
       filter_option("sym8; filters2 for ddwt, dualtree for dtcwt"),
       levels_option()}};
  transform.options.back().help =
      "How many levels (default: 8, or 6 with a rule; fewer for a short signal)";
  return {
      "denoise",
      "[SIGNAL...]",
      "Take the noise out of a signal",
      {"wavebank denoise noisy.wav -o clean.wav",
       "wavebank denoise ecg.csv --per-level -o clean.csv",
       "wavebank denoise ecg.csv --transform dwt --rule universal --shrink soft"},
      "By default a first pass keeps the coefficients that stand out from the noise, alone or "
      "with their neighbours, and a second uses that estimate as a Wiener filter. The noise is "
      "taken to be white and steady. Its level is the median of the finest band, but no more than "
      "the quietest passages allow, digital silence aside; if it fades in or out, give --sigma. "
      "--rule goes by the median alone.\n"
      "The signal is mirrored at its ends, and waits in a temporary file of 8 bytes a sample. "
      "Audio keeps its rate, sample format and tags, and text its header and time column.",
      with_rewrite_options({noise, transform}),
      run_denoise_command};
}

}  // namespace wavebank
