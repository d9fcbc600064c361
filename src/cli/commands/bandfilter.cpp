// The command that keeps, removes or scales bands of a signal, and writes the signal back.

#include "jobs/bandfilter.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "base/words.hpp"
#include "cli/band_choice.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "cli/rewrite.hpp"

namespace wavebank {
namespace {

Recipe filtering_recipe(const Arguments& arguments) {
  const TransformKind* kind = chosen_transform(arguments);
  if (kind == nullptr) kind = find_transform("swt");
  const bool takes_sym8 =
      kind->takes == TransformKind::any_bank || kind->takes == TransformKind::two_channels;
  Recipe recipe = chosen_recipe(arguments, kind, takes_sym8 ? "sym8" : "");
  if (kind->has_bank() && !arguments.has("--mode")) recipe.mode = Mode::symmetric;
  return recipe;
}

// The voices above the highest edge all get the gain of the band `high`, which would hold their
// part of the signal without them. The same goes for `low`. Leaving such voices out saves most of
// the time and of the delay. Whole octaves go, so that the other voices stay where they are.
void drop_outer_voices(CwtOptions& options, double lowest_edge, double highest_edge) {
  constexpr double least_span = 32;  // from fmin to fmax; with less, `low` would have a wider edge
  const auto can_narrow = [&] { return options.fmax >= 2 * least_span * options.fmin; };
  while (can_narrow() && options.fmax >= 3 * highest_edge) options.fmax /= 2;
  while (can_narrow() && options.fmin <= lowest_edge / 3) options.fmin *= 2;
}

class BandfilterRun {
 public:
  explicit BandfilterRun(const Arguments& arguments)
      : options_(arguments),
        gains_(arguments),
        mentioned_(gains_.mentioned()),
        recipe_(filtering_recipe(arguments)),
        depth_(arguments, recipe_),
        bands_set_depth_(recipe_.kind->has_bank() && !arguments.has("--levels")),
        edges_set_voices_(!recipe_.kind->has_bank() && !mentioned_.by_name &&
                          !arguments.has("--fmin") && !arguments.has("--fmax")) {
    if (gains_.empty()) fail<UsageError>("nothing to do; give --keep, --zero or --gain");
  }

  const RewriteOptions& options() const { return options_; }

  void operator()(const Task& task) const {
    Rewrite file(options_, task,
                 {.length = depth_.needs_length(),
                  .look_ahead = recipe_.kind->has_bank() ? 0 : depth_.look_ahead(),
                  .can_run_live = true});
    const SignalInfo& info = file.signal().info();
    // The inverse takes pains to give an original's zeros and whole numbers back. A filtered signal
    // is a new one, so the original is not described to it.
    const Metadata metadata(
        recipe_for(info, file.name()), Precision::f64,
        {.length = info.length, .rate_hz = info.rate_hz, .channels = info.channels});
    const std::vector<double> gains = gains_.among({*metadata.layout, info.rate_hz, file.name()});
    if (std::ranges::count(gains, 0) == std::ssize(gains)) {
      console::warn(file.name() + ": every band is set to 0, and so is the output");
    }
    const std::uint64_t length =
        run_bandfilter(file.signal(), metadata, gains, file.start(), file.name(), file.control());
    warn_if_too_short(length, metadata.recipe.levels, file.name());
    file.commit();
  }

 private:
  Recipe recipe_for(const SignalInfo& info, const std::string& file) const {
    const double rate = info.rate_hz.value_or(1);
    const std::set<double>& edges = mentioned_.edges;
    const auto lowest = edges.empty() ? std::nullopt : std::optional(*edges.begin() / rate);
    Recipe recipe = depth_.fitted(recipe_, info, file, lowest);
    if (edges_set_voices_ && lowest) drop_outer_voices(recipe.cwt, *lowest, *edges.rbegin() / rate);
    if (!bands_set_depth_) return recipe;
    // The lowest edge of J levels, but for 0, is at 2^-(J + 1) cycles per sample.
    const double nearest = lowest ? std::round(-std::log2(*lowest) - 1) : 1;
    const double needed = std::max<double>(nearest, mentioned_.deepest_level);
    if (needed > recipe.kind->level_limit) {
      fail<UsageError>("{}: those bands take {} levels, and the limit of {} is {}; {}", file,
                       needed, recipe.kind->name, recipe.kind->level_limit,
                       "choose higher ones, or another --transform");
    }
    recipe.levels = static_cast<int>(std::max(needed, 1.0));
    return recipe;
  }

  void warn_if_too_short(std::uint64_t length, int levels, const std::string& file) const {
    if (!bands_set_depth_) return depth_.warn_if_too_deep(length, file, console::warn);
    const std::uint64_t cycle = std::uint64_t{2} << levels;
    if (length >= cycle) return;
    console::warn(
        fmt::format("{}: has {}, and one cycle of the lowest frequency takes {}; the result "
                    "depends on how its ends are continued",
                    file, counted(length, "sample"), cycle));
  }

  RewriteOptions options_;
  BandGains gains_;
  BandsMentioned mentioned_;
  Recipe recipe_;
  Depth depth_;
  bool bands_set_depth_;
  bool edges_set_voices_;
};

int run_bandfilter_command(const Arguments& arguments) {
  const BandfilterRun run(arguments);
  return run_rewrites(arguments, run.options(), std::cref(run));
}

}  // namespace

Command bandfilter_command() {
  Option levels = levels_option();
  levels.help =
      "How many levels (default: down to the deepest band named, or to the edge nearest the lowest "
      "frequency given)";
  Option mode = mode_option();
  mode.help = "How the signal continues past its ends, as for dwt (default: symmetric)";
  OptionGroup transform{"Transform",
                        {filter_option("sym8, if the transform takes it"), levels, mode}};
  std::ranges::copy(transform_options(" (default: swt)"), std::back_inserter(transform.options));
  return {"bandfilter",
          "[SIGNAL...]",
          "Keep, remove or scale frequency bands of a signal",
          {"wavebank bandfilter ecg.csv --zero :0.7 -o level.csv",
           "wavebank bandfilter speech.wav --keep 300:3400 --transform cwt -o phone.wav",
           "wavebank bandfilter speech.wav --gain d3=-6dB,d4=1.5 -o shaped.wav"},
          std::string(band_choice_notes) +
              "\nThe bands of swt are octaves; those of swpt and cwt are narrower. The output is "
              "not shifted in time, and from a pipe it starts before the input ends. Audio keeps "
              "its rate, sample format and tags, and a table its header and axis.",
          with_rewrite_options({{"Bands", BandGains::options()}, transform}),
          run_bandfilter_command};
}

}  // namespace wavebank
