// The command that shrinks or zeroes bands.

#include <algorithm>
#include <filesystem>
#include <utility>

#include "base/words.hpp"
#include "cli/band_options.hpp"
#include "cli/options.hpp"
#include "cli/tasks.hpp"
#include "jobs/forward.hpp"
#include "shrink/shrink.hpp"

namespace wavebank {
namespace {

[[noreturn]] void reject_band_name(const std::string& name, const BandReader& reader) {
  const std::vector<Band>& bands = reader.metadata().bands();
  std::vector<std::string> known = reader.metadata().layout->names();
  for (const Band& band : bands) known.push_back(band.family());
  fail<UsageError>("{}: has no band '{}' among {} to {}; {}", reader.name(), name,
                   bands.front().name, bands.back().name,
                   suggestion(name, known, "wavebank info lists them"));
}

// For each band, whether it or its family is named.
std::vector<bool> bands_named(const std::vector<std::string>& names, const BandReader& reader) {
  const std::vector<Band>& bands = reader.metadata().bands();
  std::vector<bool> named(bands.size());
  for (const std::string& name : names) {
    bool found = false;
    for (std::size_t b = 0; b < bands.size(); ++b) {
      if (name == bands[b].name || name == bands[b].family()) named[b] = found = true;
    }
    if (!found) reject_band_name(name, reader);
  }
  return named;
}

class ThresholdRun {
 public:
  explicit ThresholdRun(const Arguments& arguments)
      : reading_(chosen_band_read_options(arguments)),
        kind_(chosen_band_kind(arguments)),
        value_(arguments.number("--value")),
        how_(arguments.choice("--shrink", shrinks).value_or(Shrink::soft)),
        to_shrink_(arguments.list("--bands")),
        to_zero_(arguments.list("--zero")) {
    if (value_) return;
    for (const char* option : {"--bands", "--shrink"}) {
      if (arguments.has(option)) arguments.reject(option, "needs a threshold; give --value T");
    }
    if (to_zero_.empty()) fail<UsageError>("nothing to do; give --value T, --zero BANDS or both");
  }

  const std::string& kind() const { return kind_; }

  void operator()(const Task& task) const {
    BandOutput output(task.output, kind_, reading_.warn);
    std::unique_ptr<BandReader> bands = open_bands(task.input, reading_);
    const std::vector<bool> shrunk = bands_to_shrink(*bands);
    const std::vector<bool> zeroed = bands_named(to_zero_, *bands);
    if (!output.streams() && !bands->metadata().signal.length) bands = stored(std::move(bands));

    JobControl control = task.control;
    std::error_code ignored;
    if (task.input == "-" || std::filesystem::is_fifo(task.input, ignored)) {
      control.threads = 1;  // a second one would sit in read() after a failed write
    }
    const auto change = [&](BandBlock& block) {
      for (std::size_t b = 0; b < block.runs.size(); ++b) {
        if (shrunk[b]) shrink_band(block, b, bands->metadata().bands()[b].partner);
      }
      for (std::size_t b = 0; b < block.runs.size(); ++b) {
        if (!zeroed[b]) continue;
        for (auto& values : block.runs[b].frames) std::ranges::fill(values, 0);
      }
    };
    copy_bands(*bands, change, output.start(bands->metadata()), control);
    output.complete(task.control.threads);
    output.commit();
  }

 private:
  std::vector<bool> bands_to_shrink(const BandReader& reader) const {
    const std::vector<Band>& bands = reader.metadata().bands();
    std::vector<bool> chosen = bands_named(to_shrink_, reader);
    for (std::size_t b = 0; b < bands.size(); ++b) {
      if (to_shrink_.empty()) {
        chosen[b] = value_ && !bands[b].approximation;
      } else if (chosen[b] && !chosen[bands[b].partner.value_or(b)]) {
        fail<UsageError>("{}: {} is half of a complex band, which shrinks by magnitude; name {}",
                         reader.name(), bands[b].name, bands[b].family());
      }
    }
    return chosen;
  }

  void shrink_band(BandBlock& block, std::size_t band, std::optional<std::size_t> partner) const {
    Frames& frames = block.runs[band].frames;
    for (std::size_t c = 0; c < frames.size(); ++c) {
      if (!partner) {
        shrink(how_, *value_, frames[c]);
      } else if (band < *partner) {
        shrink(how_, *value_, frames[c], block.runs[*partner].frames[c]);
      }
    }
  }

  BandReadOptions reading_;
  std::string kind_;
  std::optional<double> value_;
  Shrink how_;
  std::vector<std::string> to_shrink_;
  std::vector<std::string> to_zero_;
};

int run_threshold_command(const Arguments& arguments) {
  const ThresholdRun run(arguments);
  return run_tasks(arguments, {"bands", [&](const auto&) { return band_extension(run.kind()); },
                               std::cref(run)});
}

}  // namespace

Command threshold_command() {
  const OptionGroup shrinking{
      "Shrinking",
      {{"--value", 0, "T", "The threshold: coefficients of a smaller magnitude become 0"},
       {"--shrink", 0, "HOW",
        "For the others: soft (default) moves them towards 0 by T, hard keeps them, and garrote "
        "moves x by T^2/|x|",
        shrinks.all()},
       {"--bands", 0, "A,B", "The bands to shrink (default: all but the approximation)"},
       {"--zero", 0, "A,B", "Bands to set to 0"}}};
  return {"threshold",
          "[BANDS...]",
          "Shrink small coefficients, or zero whole bands",
          {"wavebank threshold speech.npz --value 0.01 --shrink hard -o sparse.npz",
           "wavebank dwt ecg.csv | wavebank threshold --zero d1,d2 | wavebank idwt"},
          "A name such as d1 also stands for d1_1 and d1_2, or d1_re and d1_im. Dual-tree pairs "
          "shrink by their magnitude. T is in the units of the coefficients, the same for every "
          "band; wavebank denoise finds thresholds by itself.",
          {shrinking, band_output_options(), band_input_options(), batch_options(), run_options()},
          run_threshold_command};
}

}  // namespace wavebank
