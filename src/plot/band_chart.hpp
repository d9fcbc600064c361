#pragma once

#include <string>
#include <vector>

#include "plot/page.hpp"
#include "plot/series.hpp"

namespace wavebank::plot {

// One band, or several neighbours that are drawn as one.
struct BandRow {
  std::string name;
  Extent frequencies;
  std::vector<Series> channels;
};

struct BandChart {
  Clock clock;
  Heading heading;
  std::vector<std::string> channels;  // their names; one of "" is not shown
  std::vector<BandRow> rows;          // two or more, from low frequencies to high
  Extent duration;                    // of the signal

  // How many columns each row of each channel can have, out of `total`.
  std::size_t columns_within(std::size_t total) const {
    return std::min(panel_width, total / rows.size() / channels.size());
  }
};

// Both stay under 2 MB, whatever the chart holds.

// Each row to its own scale, with a lane for each channel.
std::string stacked_svg(const BandChart& chart);
// Magnitudes as colours, in decibels, with a panel and a reference for each channel.
std::string scalogram_svg(const BandChart& chart);

}  // namespace wavebank::plot
