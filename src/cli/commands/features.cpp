// The command that tabulates measures of each band, for many signals and windows.

#include "jobs/features.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <iterator>
#include <utility>

#include "base/limits.hpp"
#include "base/words.hpp"
#include "cli/band_choice.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "cli/signal_input.hpp"
#include "cli/tasks.hpp"
#include "formats/feature_table.hpp"
#include "formats/signal_formats.hpp"

namespace wavebank {
namespace {

// Rates that were worked out from rounded times may differ by this share, and still be the same.
constexpr double rate_tolerance = 1e-4;

std::vector<Measure> chosen_measures(const Arguments& arguments) {
  if (!arguments.has("--measures")) return {Measure::energy, Measure::share};
  const std::vector<std::string> known = measure_names.all();
  std::vector<Measure> measures;
  for (const std::string& name : arguments.list("--measures")) {
    const auto measure = measure_names.find(lower_case(name));
    if (!measure) {
      arguments.reject("--measures",
                       fmt::format("'{}' is unknown; {}", name,
                                   suggestion(name, known, "give " + alternatives(known))));
    }
    if (std::ranges::count(measures, *measure) > 0) {
      arguments.reject("--measures", fmt::format("names {} twice; give it once", name));
    }
    measures.push_back(*measure);
  }
  return measures;
}

FeatureTable::Form chosen_table_form(const Arguments& arguments, const Destination& destination) {
  using Form = FeatureTable::Form;
  const std::string extension = destination.extension();
  if (arguments.has("--json") || extension == "json" || extension == "jsonl") return Form::json;
  if (!extension.empty() && !signal_format(signal_kind_of(extension)).is_text) {
    fail<UsageError>("{}: features cannot be written as .{}; name it .csv, .tsv or .jsonl",
                     destination.path, extension);
  }
  return extension == "tsv" ? Form::tsv : Form::csv;
}

struct FeatureOptions {
  explicit FeatureOptions(const Arguments& given)
      : arguments(given),
        reading(chosen_read_options(arguments)),
        recipe(chosen_recipe(arguments, chosen_transform(arguments))),
        depth(arguments, recipe),
        bands(arguments, "--bands"),
        measures(chosen_measures(arguments)),
        window(arguments.positive("--window")),
        hop(arguments.positive("--hop")) {
    if (hop && !window) arguments.reject("--hop", "needs a window; give --window too");
    if (!signal_format(reading.kind).headerless) {
      arguments.no_effect({"--sample-format"}, "without --from raw");
    }
  }

  std::optional<Windows> windows_for(const SignalInfo& signal, const std::string& file) const {
    if (!window) return std::nullopt;
    const auto in_samples = [&](const char* option, double value) -> std::uint64_t {
      const double samples = std::round(value * signal.rate_hz.value_or(1));
      if (!signal.rate_hz && samples != value) {
        fail<UsageError>("{}: has no rate, so {} counts samples; give a whole number, or --rate",
                         file, option);
      }
      if (samples < 1) {
        fail<UsageError>("{}: {} {:g} is less than its step of {:g} s; give it in seconds", file,
                         option, value, 1 / *signal.rate_hz);
      }
      return std::min<double>(samples, limits::signal_length);
    };
    return Windows{in_samples("--window", *window), in_samples("--hop", hop.value_or(*window))};
  }

  const Arguments& arguments;
  ReadOptions reading;
  Recipe recipe;
  Depth depth;
  BandChoice bands;
  std::vector<Measure> measures;
  std::optional<double> window;
  std::optional<double> hop;
};

// An input that has been opened.
struct FeatureSource {
  FeatureSource(const std::string& path, const FeatureOptions& options) {
    refuse_terminal_input(path, "a signal");
    Input input = open_signal_input(path, options.reading);
    name = input.name();
    if (!options.window) input.make_seekable();  // so that its length is known
    signal = open_signal(std::move(input), options.reading);
    info = signal->info();
    windows = options.windows_for(info, name);
    if (windows) info.length = windows->length;
    if (!info.length) fail("{}: does not tell its length; give --window, or convert it", name);
  }

  std::string name;
  std::unique_ptr<SignalReader> signal;
  SignalInfo info;  // with the length of what is transformed at once
  std::optional<Windows> windows;
};

// The first input that opens settles the depth, and so the columns, for all.
class FeatureGatherer final : public Gatherer {
 public:
  FeatureGatherer(const FeatureOptions& options, const Destination& destination)
      : options_(options),
        form_(chosen_table_form(options.arguments, destination)),
        output_(destination) {}

  std::unique_ptr<Part> begin(const std::string& input) override {
    auto part = std::make_unique<InputPart>(*this, input);
    if (set_) return part;
    try {
      part->source.emplace(input, options_);
    } catch (const std::exception&) {
      part->failure = std::current_exception();
      return part;
    }
    settle_columns(*part->source);
    return part;
  }

  void finish() override {
    if (!table_) table_.emplace(output_.file(), form_, std::vector<std::string>());
    table_->flush();
    output_.commit();
  }

 private:
  struct InputPart final : Part {
    InputPart(FeatureGatherer& owner, std::string input)
        : gatherer(owner), path(std::move(input)) {}

    void compute(const JobControl& control) override {
      if (failure) std::rethrow_exception(failure);
      if (!source) source.emplace(path, gatherer.options_);
      rows =
          measure_features(*source->signal, *gatherer.set_, source->windows, source->name, control);
      source->signal.reset();
    }

    void write() override { gatherer.write_rows(path, *source, *rows); }

    FeatureGatherer& gatherer;
    std::string path;
    std::optional<FeatureSource> source;
    std::exception_ptr failure;
    std::optional<FeatureRows> rows;
  };

  void settle_columns(const FeatureSource& first) {
    first_name_ = first.name;
    first_rate_ = first.info.rate_hz;
    const Recipe recipe = options_.depth.fitted(options_.recipe, first.info, first.name);
    levels_ = recipe.levels;
    std::shared_ptr<const Plan> plan = recipe.plan();
    std::vector<bool> chosen = options_.bands.among({plan->layout(), first_rate_, first.name});
    if (options_.bands.empty()) chosen.flip();
    set_.emplace(std::move(plan), chosen, options_.measures);
    table_.emplace(output_.file(), form_, set_->column_names());
  }

  void write_rows(const std::string& path, const FeatureSource& source, const FeatureRows& rows) {
    if (rows.count() == 0) {
      console::warn(fmt::format("{}: is shorter than one window of {}, and gives no row",
                                source.name, counted(source.windows->length, "sample")));
      return;
    }
    warn_of_rate(source);
    warn_of_depth(source);
    const bool on_terminal = output_.file().is_terminal();
    const auto shown = [&](const std::string& name) {
      return on_terminal ? console::printable(name) : name;
    };
    const double hop = source.windows ? source.windows->hop : 0;
    const double rate = source.info.rate_hz.value_or(1);
    for (std::size_t c = 0; c < source.info.channels.size(); ++c) {
      table_->start_channel(shown(path), shown(source.info.channels[c]));
      std::uint64_t window = 0;
      rows.for_each(c, [&](auto row) { table_->put_row(hop * window++ / rate, row); });
    }
    if (!output_.seekable()) table_->flush();
  }

  void warn_of_rate(const FeatureSource& source) {
    const double rate = source.info.rate_hz.value_or(0);
    if (std::abs(rate - first_rate_.value_or(0)) <= rate_tolerance * rate) return;
    if (std::exchange(warned_of_rate_, true)) return;
    const auto words = [](std::optional<double> hertz) {
      return hertz ? fmt::format("a rate of {:.10g} Hz", *hertz) : "no rate";
    };
    console::warn(
        fmt::format("{}: has {} and {} has {}, so the same column holds other frequencies; "
                    "resample the inputs to one rate",
                    source.name, words(source.info.rate_hz), first_name_, words(first_rate_)));
  }

  void warn_of_depth(const FeatureSource& source) {
    if (warned_of_depth_ || !options_.recipe.kind->has_bank()) return;
    const auto warn = [&](const std::string& message) {
      warned_of_depth_ = true;
      console::warn(message);
    };
    options_.depth.warn_if_too_deep(*source.info.length, source.name, warn);
    if (const int own = options_.depth.for_length(source.info.length); own != levels_) {
      warn(fmt::format("{}: gets {} like {}, though by itself it would get {}; choose with -J",
                       source.name, counted(levels_, "level"), first_name_, own));
    }
  }

  const FeatureOptions& options_;
  FeatureTable::Form form_;
  Output output_;
  std::optional<FeatureSet> set_;
  std::optional<FeatureTable> table_;
  std::string first_name_;
  std::optional<double> first_rate_;
  int levels_ = 0;
  bool warned_of_rate_ = false;
  bool warned_of_depth_ = false;
};

int run_features(const Arguments& arguments) {
  const FeatureOptions options(arguments);
  return run_gathering(arguments, arguments.has("--json") ? ".jsonl" : ".csv",
                       [&](const Destination& destination) {
                         return std::make_unique<FeatureGatherer>(options, destination);
                       });
}

}  // namespace

Command features_command() {
  const OptionGroup features{
      "Features",
      {{"--measures", 0, "A,B",
        "Of each band: energy, share, mean, rms, peak, kurtosis or entropy (default: energy,share)",
        measure_names.all()},
       {"--bands", 0, "BANDS", "The bands to list (default: all)"},
       {"--window", 0, "S",
        "A row for each stretch of S seconds, or of S samples if there is no rate (default: the "
        "whole signal)"},
       {"--hop", 0, "S", "From the start of one window to the next (default: the window)"}}};
  OptionGroup transform{
      "Transform",
      {filter_option("farras, or as the transform's own command"), levels_option(), mode_option()}};
  std::ranges::copy(transform_options(" (default: dwt)"), std::back_inserter(transform.options));
  return {
      "features",
      "[SIGNAL...]",
      "Tabulate the energy and other measures of each band",
      {"wavebank features recordings/*.wav -f db4 --transform wpt -J 3 -o table.csv",
       "wavebank features speech.wav --window 0.5 --hop 0.25 --measures rms,kurtosis"},
      "There is one row for each input, channel and window, in that order. The columns are "
      "file, channel, start, and BAND_MEASURE from low frequency to high. Each window is "
      "transformed by itself, and a last short one is dropped. All rows have one depth: "
      "without -J, that of the first input. An input that fails is reported, and the rest go "
      "on.\n" +
          std::string(band_choice_notes),
      {features,
       transform,
       {"Output", {output_option("A .csv, .tsv or .jsonl file"), json_option(), force_option()}},
       signal_input_options(),
       batch_options(),
       run_options()},
      run_features};
}

}  // namespace wavebank
