// The command that changes bands: it shrinks their coefficients, keeps the largest, or scales them.

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>
#include <utility>

#include "cli/band_choice.hpp"
#include "cli/band_options.hpp"
#include "cli/options.hpp"
#include "cli/tasks.hpp"
#include "engine/kernels/kernels.hpp"
#include "jobs/forward.hpp"
#include "jobs/largest.hpp"
#include "shrink/shrink.hpp"

namespace wavebank {
namespace {

std::optional<double> parse_threshold(std::string_view text) {
  const auto value = parse_finite(text);
  return value >= 0.0 ? value : std::nullopt;
}

// What --largest asks for.
struct Quota {
  std::uint64_t of(std::uint64_t total) const {
    return percent ? std::llround(*percent * static_cast<double>(total) / 100) : count;
  }

  std::uint64_t count = 0;
  std::optional<double> percent;
};

std::optional<Quota> chosen_quota(const Arguments& arguments) {
  const auto typed = arguments.text("--largest");
  if (!typed) return std::nullopt;
  if (const auto count = parse_whole(*typed)) return Quota{*count};
  const auto percent = parse_threshold(typed->substr(0, typed->size() - 1));
  if (!typed->ends_with('%') || !percent || *percent > 100) {
    arguments.reject("--largest", "give a count such as 1000, or a share up to 100%, such as 5%");
  }
  return Quota{.percent = percent};
}

void shrink_bands(Shrink how, const std::vector<std::optional<double>>& thresholds,
                  const BandLayout& layout, BandBlock& block) {
  for (std::size_t b = 0; b < block.runs.size(); ++b) {
    const auto partner = layout.bands[b].partner;
    Frames& frames = block.runs[b].frames;
    for (std::size_t c = 0; thresholds[b] && c < frames.size(); ++c) {
      if (!partner) {
        shrink(how, *thresholds[b], frames[c]);
      } else if (b < *partner) {
        shrink(how, *thresholds[b], frames[c], block.runs[*partner].frames[c]);
      }
    }
  }
}

void scale_bands(const std::vector<double>& gains, const BandReader& bands, BandBlock& block) {
  const Precision precision = bands.metadata().precision;
  const double largest = precision == Precision::f32 ? std::numeric_limits<float>::max()
                                                     : std::numeric_limits<double>::max();
  for (std::size_t b = 0; b < block.runs.size(); ++b) {
    const double gain = gains[b];
    if (gain == 1) continue;
    for (Buffer<double>& values : block.runs[b].frames) {
      if (gain == 0) {
        std::ranges::fill(values, 0);  // a product would leave negative zeros
        continue;
      }
      for (double& value : values) value *= gain;
      if (kernels().samples.within(values, largest)) continue;
      fail("{}: band {} overflows {}; give it a smaller gain", bands.name(),
           bands.metadata().bands()[b].name, precisions[precision]);
    }
  }
}

class ThresholdRun {
 public:
  explicit ThresholdRun(const Arguments& arguments)
      : reading_(chosen_band_read_options(arguments)),
        kind_(chosen_band_kind(arguments)),
        how_(arguments.choice("--shrink", shrinks).value_or(Shrink::soft)),
        quota_(chosen_quota(arguments)),
        chosen_(arguments, "--bands"),
        gains_(arguments) {
    if (arguments.text("--value").value_or("").find('=') == std::string::npos) {
      value_ = arguments.number("--value");
    } else {
      values_.emplace(arguments, "--value", parse_threshold, "d1=0.2,d2=0.1");
    }
    const bool shrinking = arguments.has("--value");
    if (shrinking && quota_) arguments.reject("--largest", "does not go with --value; give one");
    if (!shrinking && arguments.has("--shrink")) {
      arguments.reject("--shrink", "needs a threshold; give --value T");
    }
    if (!chosen_.empty() && !value_ && !quota_) {
      arguments.reject("--bands", values_ ? "--value already names its bands; leave it out"
                                          : "needs --value T or --largest N; see also --keep");
    }
    if (!shrinking && !quota_ && gains_.empty()) {
      fail<UsageError>("nothing to do; give --value, --largest, --keep, --zero or --gain");
    }
  }

  const std::string& kind() const { return kind_; }

  void operator()(const Task& task) const {
    BandOutput output(task.output, kind_, reading_.warn);
    std::unique_ptr<BandReader> bands = open_bands(task.input, reading_);
    const std::string name = bands->name();
    const std::shared_ptr<const BandLayout> layout = bands->metadata().layout;
    const BandsOnOffer offer{*layout, bands->metadata().signal.rate_hz, name};
    const std::vector<double> gains = gains_.among(offer);
    const std::vector<std::optional<double>> thresholds = thresholds_among(offer);

    JobControl control = task.control;
    std::optional<LargestCoefficients> largest;
    if (quota_) {
      const std::vector<bool> ranked = ranked_among(offer, gains);
      std::unique_ptr<BandStore> store = stored(std::move(bands));
      largest.emplace(store->metadata(), ranked);
      largest->find(*store, quota_->of(largest->total()), control.pass(1, 2));
      control = control.pass(2, 2);
      bands = std::move(store);
    } else if (!output.streams() && !bands->metadata().signal.length) {
      bands = stored(std::move(bands));
    } else if (std::error_code ignored;
               task.input == "-" || std::filesystem::is_fifo(task.input, ignored)) {
      control.threads = 1;  // a second thread would still be waiting for input after a failed write
    }

    const auto change = [&](BandBlock& block) {
      if (largest) largest->zero_the_rest(block);
      shrink_bands(how_, thresholds, *layout, block);
      scale_bands(gains, *bands, block);
    };
    output.write(bands->metadata(), {task.control.threads, control.progress},
                 [&](BandWriter& writer, const JobControl& filling) {
                   copy_bands(*bands, change, writer, {control.threads, filling.progress});
                 });
    output.commit();
  }

 private:
  // Throws unless both parts of each complex band have the same entry.
  template <class T>
  static std::vector<T> in_whole_pairs(std::vector<T> entries, const BandsOnOffer& offer) {
    for (std::size_t b = 0; b < entries.size(); ++b) {
      const Band& band = offer.layout.bands[b];
      if (!entries[b] || entries[b] == entries[band.partner.value_or(b)]) continue;
      fail<UsageError>("{}: {} is half of a complex band, which is judged by magnitude; name {}",
                       offer.file, band.name, band.family());
    }
    return entries;
  }

  // The bands of --bands, or else all but the approximation.
  std::vector<bool> chosen_among(const BandsOnOffer& offer) const {
    std::vector<bool> chosen = chosen_.among(offer);
    for (std::size_t b = 0; chosen_.empty() && b < chosen.size(); ++b) {
      chosen[b] = !offer.layout.bands[b].approximation;
    }
    return in_whole_pairs(chosen, offer);
  }

  std::vector<std::optional<double>> thresholds_among(const BandsOnOffer& offer) const {
    if (values_) return in_whole_pairs(values_->among(offer), offer);
    std::vector<std::optional<double>> thresholds;
    for (const bool chosen : chosen_among(offer)) {
      thresholds.push_back(chosen ? value_ : std::nullopt);
    }
    return thresholds;
  }

  // A band that is set to 0 anyway takes none of the places of the largest.
  std::vector<bool> ranked_among(const BandsOnOffer& offer,
                                 const std::vector<double>& gains) const {
    std::vector<bool> ranked = chosen_among(offer);
    for (std::size_t b = 0; b < ranked.size(); ++b) {
      if (gains[b] == 0 && gains[offer.layout.bands[b].partner.value_or(b)] == 0) ranked[b] = false;
    }
    return ranked;
  }

  BandReadOptions reading_;
  std::string kind_;
  Shrink how_;
  std::optional<double> value_;
  std::optional<BandValues> values_;
  std::optional<Quota> quota_;
  BandChoice chosen_;
  BandGains gains_;
};

int run_threshold_command(const Arguments& arguments) {
  const ThresholdRun run(arguments);
  return run_tasks(arguments, {"bands", [&](const auto&) { return band_extension(run.kind()); },
                               std::cref(run)});
}

}  // namespace

Command threshold_command() {
  const OptionGroup shrinking{
      "Small coefficients",
      {{"--value", 0, "T|BANDS=T",
        "The threshold: coefficients of a smaller magnitude become 0. d1=0.2,d2=0.1 gives bands "
        "their own"},
       {"--shrink", 0, "HOW",
        "For the others: soft (default) moves them towards 0 by T, hard keeps them, and garrote "
        "moves x by T^2/|x|",
        shrinks.all()},
       {"--largest", 0, "N|P%",
        "Instead of a threshold: keep so many coefficients of each channel, and set the rest to 0"},
       {"--bands", 0, "BANDS",
        "The bands for --value T or --largest (default: all but the approximation)"}}};
  return {"threshold",
          "[BANDS...]",
          "Shrink small coefficients, or zero and scale whole bands",
          {"wavebank threshold speech.npz --value 0.01 --shrink hard -o sparse.npz",
           "wavebank threshold speech.npz --largest 5% -o largest.npz",
           "wavebank dwt ecg.csv | wavebank threshold --zero d1-d2 | wavebank idwt"},
          std::string(band_choice_notes) +
              "\nA complex pair is judged by its magnitude. T is in the units of the coefficients, "
              "before any gain; wavebank denoise finds thresholds by itself.",
          {shrinking,
           {"Whole bands", BandGains::options()},
           band_output_options(),
           band_input_options(),
           batch_options(),
           run_options()},
          run_threshold_command};
}

}  // namespace wavebank
