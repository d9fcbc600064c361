#include "plot/band_picture.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "base/words.hpp"
#include "engine/cwt/cwt.hpp"
#include "plot/band_chart.hpp"

namespace wavebank {
namespace {

constexpr std::size_t most_stacked_by_default = 34;  // the deepest dual tree
constexpr std::size_t most_stacked_rows = 64;
constexpr std::size_t most_scalogram_rows = 256;  // of all channels together

// A band, or a complex pair of them that is shown by its magnitude.
struct ShownBand {
  std::size_t band;
  std::optional<std::size_t> partner;
  std::string name;
  std::size_t row = 0;
  plot::SampleRange kept = {};  // of its coefficients
};

// The chosen bands in the order of frequency. A stack draws the two parts of a complex
// approximation apart, because their sign shows the trend.
std::vector<ShownBand> shown_bands(const std::vector<Band>& bands, std::vector<bool> chosen,
                                   PlotStyle style) {
  const auto is_voice = [](const Band& band) { return band.frequency.has_value(); };
  if (chosen.empty()) {
    const bool continuous = std::ranges::any_of(bands, is_voice);
    for (const Band& band : bands) chosen.push_back(!continuous || is_voice(band));
  }
  std::vector<ShownBand> shown;
  for (std::size_t b = 0; b < bands.size(); ++b) {
    const Band& band = bands[b];
    if (!chosen[b]) continue;
    if (!band.partner || !chosen[*band.partner] ||
        (band.approximation && style == PlotStyle::stacked)) {
      shown.push_back({b, std::nullopt, band.name});
    } else if (b < *band.partner) {
      shown.push_back({b, band.partner, "|" + band.name.substr(0, band.name.rfind('_')) + "|"});
    }
  }
  std::ranges::sort(shown, {},
                    [&](const ShownBand& s) { return std::pair(bands[s.band].low, s.band); });
  return shown;
}

PlotStyle fitting_style(const std::vector<Band>& bands, const std::vector<bool>& chosen) {
  const bool few = shown_bands(bands, chosen, PlotStyle::stacked).size() <= most_stacked_by_default;
  return few ? PlotStyle::stacked : PlotStyle::scalogram;
}

// The coefficients of a band that stand nearest to these samples.
plot::SampleRange coefficients_of(const Band& band, plot::SampleRange samples) {
  const auto nearest = [&](std::uint64_t sample) {
    return static_cast<std::uint64_t>(
        std::max(0.0, std::round((sample - band.centre) / band.spacing)));
  };
  return samples == plot::SampleRange()
             ? samples
             : plot::SampleRange{nearest(samples.first), nearest(samples.end) + 1};
}

// Gathers blocks into a chart, whose size does not depend on the signal's length.
class BandGatherer {
 public:
  BandGatherer(const BandReader& bands, const BandView& view, PlotStyle style)
      : metadata_(bands.metadata()),
        file_(bands.name()),
        channels_(view.channels),
        style_(style),
        rate_(metadata_.signal.rate_hz.value_or(1)),
        range_(plot::SignalAxis(metadata_.signal, file_).find(view.stretch)),
        shown_(shown_bands(metadata_.bands(), view.bands, style)) {
    const std::size_t most_rows =
        style == PlotStyle::stacked ? most_stacked_rows : most_scalogram_rows / channels_.size();
    per_row_ = std::bit_ceil((shown_.size() + most_rows - 1) / most_rows);
    make_rows();
  }

  void add(const BandBlock& block) {
    for (const ShownBand& shown : shown_) {
      const BandBlock::Run& run = block.runs[shown.band];
      const std::uint64_t first = std::max(run.first, shown.kept.first);
      const std::uint64_t end = std::min(run.end(), shown.kept.end);
      for (std::size_t c = 0; first < end && c < channels_.size(); ++c) {
        const auto kept = [&](std::size_t band) {
          return std::span(block.runs[band].frames[channels_[c]])
              .subspan(first - run.first, end - first);
        };
        chart_.rows[shown.row].channels[c].add(
            first - shown.kept.first,
            shown.partner ? magnitudes(kept(shown.band), kept(*shown.partner)) : kept(shown.band));
      }
    }
  }

  // To be called once the signal's length is known.
  const plot::BandChart& finish() {
    const SignalInfo& signal = metadata_.signal;
    const plot::SignalAxis axis(signal, file_);
    chart_.frequency_title = plot::Clock(signal.rate_hz).frequency_title();
    chart_.heading = heading();
    chart_.duration = axis.within(range_, *signal.length).extent();
    const bool overhangs = style_ == PlotStyle::stacked && range_ == plot::SampleRange();
    chart_.time = axis.axis(overhangs ? plot::with_overhang(chart_) : chart_.duration);
    chart_.has_approximation = metadata_.bands()[shown_.front().band].approximation;
    if (is_run_of_voices()) {
      const plot::Extent frequencies{chart_.rows.front().frequencies.low / rate_,
                                     chart_.rows.back().frequencies.high / rate_};
      chart_.voices = {frequencies,
                       axis.frequency_axis(frequencies),
                       {{0, *signal.length - 1.0}, cone_cycles(metadata_.recipe.cwt.wavelet)}};
    }
    const bool nameless = signal.channels == default_channel_names(1);
    for (const std::size_t c : channels_)
      chart_.channels.push_back(nameless ? "" : signal.channels[c]);
    return chart_;
  }

 private:
  // Whether equal rows make a logarithmic axis.
  bool is_run_of_voices() const {
    const auto& bands = metadata_.bands();
    const auto first = bands[shown_.front().band].frequency;
    const auto last = bands[shown_.back().band].frequency;
    return first && last && chart_.rows.size() == shown_.size() &&
           std::llround(std::log2(*last / *first) * metadata_.recipe.cwt.voices) + 1 ==
               std::ssize(shown_);
  }

  // Bands share a row only if their coefficients stand at the same times.
  void make_rows() {
    std::size_t first = 0;  // of the row that is being filled
    for (std::size_t s = 0; s < shown_.size(); ++s) {
      const Band& band = metadata_.bands()[shown_[s].band];
      const Band& leader = metadata_.bands()[shown_[first].band];
      if (s == 0 || s - first == per_row_ || band.level != leader.level ||
          band.spacing != leader.spacing) {
        first = s;
        shown_[s].kept = coefficients_of(band, range_);
        const plot::Series series(band.centre + 1.0 * shown_[s].kept.first * band.spacing,
                                  band.spacing);
        chart_.rows.push_back({.channels = std::vector(channels_.size(), series)});
      }
      plot::BandRow& row = chart_.rows.back();
      row.name = shown_[first].name + (s > first ? fmt::format(" +{}", s - first) : "");
      row.frequencies.include({band.low * rate_, band.high * rate_});
      shown_[s].row = chart_.rows.size() - 1;
      shown_[s].kept = shown_[first].kept;
    }
  }

  std::span<const double> magnitudes(std::span<const double> re, std::span<const double> im) {
    magnitudes_.resize(re.size());
    std::ranges::transform(re, im, magnitudes_.begin(), [](double x, double y) {
      return std::min(std::hypot(x, y), std::numeric_limits<double>::max());
    });
    return magnitudes_;
  }

  plot::Heading heading() const {
    const Recipe& recipe = metadata_.recipe;
    std::string details = recipe.details();
    details += "; " + counted(*metadata_.signal.length, "sample");
    if (metadata_.signal.rate_hz) details += fmt::format(" at {} Hz", plot::figure(rate_, 6));
    if (per_row_ > 1) details += fmt::format("; up to {} bands per row", per_row_);
    return {fmt::format("{} with {}", recipe.title(), plot::shortened(recipe.wavelet(), 40)),
            details};
  }

  const Metadata& metadata_;
  std::string file_;
  std::span<const std::size_t> channels_;
  PlotStyle style_;
  double rate_;
  plot::SampleRange range_;
  std::vector<ShownBand> shown_;
  std::size_t per_row_ = 1;
  plot::BandChart chart_;
  Buffer<double> magnitudes_;
};

}  // namespace

std::string band_picture(BandReader& bands, const BandView& view, const JobControl& control) {
  const Metadata& metadata = bands.metadata();
  const PlotStyle style = view.style.value_or(fitting_style(metadata.bands(), view.bands));
  BandGatherer gatherer(bands, view, style);
  for (BandBlock block; bands.next(block);) {
    gatherer.add(block);
    control.progress(block.covered, metadata.signal.length);
  }
  const plot::BandChart& chart = gatherer.finish();
  return style == PlotStyle::stacked ? plot::stacked_svg(chart) : plot::scalogram_svg(chart);
}

}  // namespace wavebank
