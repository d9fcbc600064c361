#include "cli/options.hpp"

#include <unistd.h>

#include <algorithm>

#include "base/words.hpp"
#include "cli/console.hpp"
#include "engine/boundary.hpp"
#include "formats/filters/load.hpp"

namespace wavebank {
namespace {

constexpr int default_levels = 6;

}  // namespace

Option filter_option(const std::string& fallback) {
  return {"--filter", 'f', "NAME|FILE",
          fmt::format("A name from 'wavebank filters list', or a file of taps (default: {})",
                      fallback)};
}

FilterSet chosen_filter(const Arguments& arguments, const std::string& fallback) {
  return load_filter_set(arguments.text("--filter").value_or(fallback), console::note);
}

Option mode_option() {
  return {"--mode", 'm', "MODE",
          "How the signal continues past its ends: periodization (default), zero, constant, "
          "symmetric, reflect, periodic, smooth, antisymmetric or antireflect. MATLAB's names work "
          "too",
          modes.all()};
}

const char* const mode_notes =
    "periodization and periodic both wrap the signal around. periodization gives bands of half the "
    "length; periodic, like the other modes, also keeps the coefficients that overhang the ends: "
    "(N + L - 1) / 2 of them for N samples and L taps. PyWavelets and MATLAB default to symmetric.";

std::optional<Mode> chosen_mode(const Arguments& arguments) {
  const std::string typed = lower_case(arguments.text("--mode").value_or(""));
  // MATLAB has two names for each of these.
  if (typed == "symh") return Mode::symmetric;
  if (typed == "asymh") return Mode::antisymmetric;
  if (typed == "spd") return Mode::smooth;
  const auto matlab = matlab_modes.find(typed);
  return matlab ? matlab : arguments.choice("--mode", modes);
}

std::vector<Option> transform_options(const std::string& more) {
  std::vector<Option> options = voice_options();
  options.push_back(full_rate_option());
  for (Option& option : options)
    option.help = "For cwt: " + lower_case(option.help.substr(0, 1)) + option.help.substr(1);
  options.insert(options.begin(), {"--transform", 0, "NAME", alternatives(transform_names()) + more,
                                   transform_names()});
  return options;
}

const TransformKind* chosen_transform(const Arguments& arguments) {
  return find_transform(arguments.choice("--transform", transform_names()).value_or(""));
}

Option bank_transform_option(const std::string& more) {
  const std::vector<std::string> names = bank_transform_names();
  return {"--transform", 0, "NAME", alternatives(names) + more, names};
}

const TransformKind* chosen_bank_transform(const Arguments& arguments) {
  return find_transform(arguments.choice("--transform", bank_transform_names()).value_or(""));
}

Recipe chosen_recipe(const Arguments& arguments, const TransformKind* transform,
                     std::string fallback_filter) {
  if (transform != nullptr && !transform->has_bank()) {
    arguments.no_effect({"--filter", "--mode", "--levels"}, "on " + transform->name);
    return {transform};
  }
  arguments.no_effect(cwt_option_names(), "without --transform cwt");
  const Mode mode = chosen_mode(arguments).value_or(Mode::periodization);
  if (fallback_filter.empty()) {
    fallback_filter = (transform != nullptr ? *transform : transforms().front()).default_filter;
  }
  Recipe recipe{transform, chosen_filter(arguments, fallback_filter), mode};
  if (transform == nullptr) recipe.kind = &transform_meant(transforms().front(), recipe.filter);
  recipe.check_filter();
  recipe.warn_unless_invertible(console::warn);
  return recipe;
}

Option levels_option() {
  return {
      "--levels", 'J', "N|max",
      "How many levels (default: 6, or the useful depth if that is less; max is the useful depth)"};
}

Depth::Depth(const Arguments& arguments, const Recipe& recipe)
    : voices_(arguments),
      limit_(recipe.kind->level_limit),
      deepest_(recipe.kind->has_bank() && arguments.text("--levels") == "max") {
  if (!recipe.kind->has_bank()) return;
  bank_ = std::ranges::max(recipe.filter.banks, {}, &Bank::taps);
  if (!deepest_) given_ = arguments.whole("--levels", 1, limit_);
  if (arguments.command() == "analyze") given_ = 1;
}

std::size_t Depth::look_ahead() const {
  if (!bank_) return voices_.look_ahead();
  return given_ ? 0 : (bank_->taps() - 1) << default_levels;
}

Recipe Depth::fitted(Recipe recipe, const SignalInfo& signal, const std::string& file,
                     std::optional<double> lowest_wanted) const {
  if (bank_) {
    recipe.levels = for_length(signal.length);
  } else {
    recipe.cwt = voices_.for_signal(signal, file, lowest_wanted);
  }
  return recipe;
}

int Depth::for_length(std::optional<std::uint64_t> length) const {
  if (given_ || !length) return given_.value_or(default_levels);
  return std::min(useful_levels(*bank_, *length), deepest_ ? limit_ : default_levels);
}

void Depth::warn_if_too_deep(std::uint64_t length, const std::string& file,
                             const Warn& warn) const {
  if (!given_) return;
  const int useful = useful_levels(*bank_, length);
  if (given_ <= useful) return;
  warn(
      fmt::format("{}: the useful depth is {} for {} and {} taps; at {} levels the ends reach "
                  "every coarse coefficient",
                  file, useful, counted(length, "sample"), bank_->taps(), *given_));
}

Option precision_option() {
  return {"--precision", 0, "P", "Of arithmetic and stored bands: f64 (default) or f32",
          precisions.all()};
}

void warn_if_too_coarse(Precision precision, SampleFormat format, const std::string& file) {
  if (precision == Precision::f32 && (format == SampleFormat::s24 || format == SampleFormat::s32)) {
    console::warn(fmt::format("{}: f32 cannot give {} samples back exactly; f64 does", file,
                              sample_formats[format]));
  }
}

Option json_option() { return {"--json", 0, "", "Print one JSON object per line"}; }

Option quiet_option() { return {"--quiet", 'q', "", "No warnings and no progress"}; }

Option output_option(const std::string& formats) {
  return {"--output", 'o', "PATH", formats + " (default: standard output)"};
}

Option force_option() { return {"--force", 0, "", "Replace output that exists"}; }

InputSet named_inputs(const Arguments& arguments) {
  InputSet inputs;
  for (const std::string& operand : arguments.operands()) inputs.add(operand);
  for (const char* option : {"--filter", "--signal", "--files-from"}) {
    if (const auto path = arguments.text(option)) inputs.add(*path);
  }
  return inputs;
}

Destination chosen_destination(const Arguments& arguments, const InputSet& inputs) {
  Destination destination{arguments.text("--output").value_or("-"), arguments.has("--force"),
                          &inputs};
  if (destination.is_standard_output() && !arguments.has("--report") &&
      !arguments.has("--residual")) {
    arguments.no_effect({"--force"}, "on standard output");
  }
  return destination;
}

void refuse_terminal_input(const std::string& path, std::string_view what) {
  if (path == "-" && ::isatty(STDIN_FILENO) != 0) {
    fail<UsageError>("no input; name a file of {}, or pipe one in", what);
  }
}

}  // namespace wavebank
