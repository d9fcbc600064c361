#include "plot/band_picture.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "base/words.hpp"
#include "engine/boundary.hpp"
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
};

// In the order of frequency. A stack keeps the approximations apart: their sign is the trend.
std::vector<ShownBand> shown_bands(const std::vector<Band>& bands, PlotStyle style) {
  std::vector<ShownBand> shown;
  for (std::size_t b = 0; b < bands.size(); ++b) {
    const Band& band = bands[b];
    if (!band.partner || (band.approximation && style == PlotStyle::stacked)) {
      shown.push_back({b, std::nullopt, band.name});
    } else if (b < *band.partner) {
      shown.push_back({b, band.partner, "|" + band.family() + "|"});
    }
  }
  std::ranges::sort(shown, {},
                    [&](const ShownBand& s) { return std::pair(bands[s.band].low, s.band); });
  return shown;
}

PlotStyle fitting_style(const std::vector<Band>& bands) {
  const bool few = shown_bands(bands, PlotStyle::stacked).size() <= most_stacked_by_default;
  return few ? PlotStyle::stacked : PlotStyle::scalogram;
}

// Gathers blocks into a chart, whose size does not depend on the signal's length.
class BandGatherer {
 public:
  BandGatherer(const Metadata& metadata, std::span<const std::size_t> channels, PlotStyle style)
      : metadata_(metadata),
        channels_(channels),
        rate_(metadata.signal.rate_hz.value_or(1)),
        shown_(shown_bands(metadata.bands(), style)),
        chart_{plot::Clock(metadata.signal.rate_hz)} {
    const std::size_t most_rows =
        style == PlotStyle::stacked ? most_stacked_rows : most_scalogram_rows / channels.size();
    per_row_ = std::bit_ceil((shown_.size() + most_rows - 1) / most_rows);
    make_rows();
  }

  void add(const BandBlock& block) {
    for (const ShownBand& shown : shown_) {
      const BandBlock::Run& run = block.runs[shown.band];
      for (std::size_t c = 0; run.count() > 0 && c < channels_.size(); ++c) {
        std::span<const double> values = run.frames[channels_[c]];
        if (shown.partner)
          values = magnitudes(values, block.runs[*shown.partner].frames[channels_[c]]);
        chart_.rows[shown.row].channels[c].add(run.first, values);
      }
    }
  }

  // Once the signal's length is known.
  const plot::BandChart& finish() {
    const SignalInfo& signal = metadata_.signal;
    chart_.heading = heading();
    chart_.duration = chart_.clock.duration(*signal.length);
    const bool nameless = signal.channels == default_channel_names(1);
    for (const std::size_t c : channels_)
      chart_.channels.push_back(nameless ? "" : signal.channels[c]);
    return chart_;
  }

 private:
  // Only bands of one level share a row, since only they stand at the same times.
  void make_rows() {
    std::size_t first = 0;  // of the row that is being filled
    for (std::size_t s = 0; s < shown_.size(); ++s) {
      const Band& band = metadata_.bands()[shown_[s].band];
      if (s == 0 || s - first == per_row_ ||
          band.level != metadata_.bands()[shown_[first].band].level) {
        first = s;
        const plot::Series series(metadata_.time_of(shown_[s].band, 0), band.spacing / rate_);
        chart_.rows.push_back({.channels = std::vector(channels_.size(), series)});
      }
      plot::BandRow& row = chart_.rows.back();
      row.name = shown_[first].name + (s > first ? fmt::format(" +{}", s - first) : "");
      row.frequencies.include({band.low * rate_, band.high * rate_});
      shown_[s].row = chart_.rows.size() - 1;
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
    if (per_row_ > 1) details += fmt::format("; up to {} bands a row", per_row_);
    return {fmt::format("{} with {}", recipe.title(), plot::shortened(recipe.wavelet(), 40)),
            details};
  }

  const Metadata& metadata_;
  std::span<const std::size_t> channels_;
  double rate_;
  std::vector<ShownBand> shown_;
  std::size_t per_row_ = 1;
  plot::BandChart chart_;
  Buffer<double> magnitudes_;
};

}  // namespace

std::string band_picture(BandReader& bands, std::span<const std::size_t> channels,
                         std::optional<PlotStyle> style, const JobControl& control) {
  const Metadata& metadata = bands.metadata();
  if (!style) style = fitting_style(metadata.bands());
  BandGatherer gatherer(metadata, channels, *style);
  for (BandBlock block; bands.next(block);) {
    gatherer.add(block);
    control.progress(block.covered, metadata.signal.length);
  }
  const plot::BandChart& chart = gatherer.finish();
  return style == PlotStyle::stacked ? plot::stacked_svg(chart) : plot::scalogram_svg(chart);
}

}  // namespace wavebank
