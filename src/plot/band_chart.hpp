#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plot/heat_map.hpp"
#include "plot/page.hpp"
#include "plot/series.hpp"

namespace wavebank::plot {

// One band, or several neighbours that are drawn as one.
struct BandRow {
  std::string name;
  Extent frequencies;
  std::vector<Series> channels;
};

// Places count samples of the signal.
struct BandChart {
  std::string frequency_title;
  Heading heading;
  std::vector<std::string> channels;  // their names; an empty one is not shown
  std::vector<BandRow> rows;          // from low frequencies to high
  Extent duration;                    // of the signal, or of the stretch that is shown
  Axis time;                          // for a stack it may also cover coefficients past the ends
  bool has_approximation = false;     // in its first row

  // For an unbroken run of the voices of a continuous transform.
  struct Voices {
    Extent frequencies;  // in cycles per sample
    FrequencyAxis axis;
    Cone cone;
  };
  std::optional<Voices> voices;

  // How many columns each row of each channel can have, out of `total`.
  std::size_t columns_within(std::size_t total) const {
    return std::min(panel_width, total / rows.size() / channels.size());
  }
};

// The places that a stack of the whole signal shows.
Extent with_overhang(const BandChart& chart);

// Both pictures stay under 2 MB, whatever the chart holds.

// Each row to its own scale, with a lane for each channel.
std::string stacked_svg(const BandChart& chart);
// Magnitudes as colours, in decibels, with a panel and a reference for each channel.
std::string scalogram_svg(const BandChart& chart);

}  // namespace wavebank::plot
