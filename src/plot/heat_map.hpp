#pragma once

#include <cstdint>
#include <vector>

#include "plot/axis.hpp"
#include "plot/svg.hpp"

// What the scalograms of bands and of signals share.
namespace wavebank::plot {

// From dark to light, as 0xRRGGBB.
std::vector<std::uint32_t> heat_colours(int count);

// The cone of influence: where the ends of the signal affect a continuous transform.
struct Cone {
  Extent ends;        // the first and the last sample that were transformed
  double cycles = 0;  // how far it reaches from each

  // The places that it leaves alone at this frequency, in cycles per sample. There may be none.
  Extent clear_at(double frequency) const {
    return {ends.low + cycles / frequency, ends.high - cycles / frequency};
  }
  // Greys the cone in a panel whose frequencies rise logarithmically.
  void draw(Svg& svg, const Box& panel, const Scale& x, Extent frequencies) const;
};

}  // namespace wavebank::plot
