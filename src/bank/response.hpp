#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "bank/draft.hpp"

// What filters do by frequency, which is in cycles per sample.
namespace wavebank {

double magnitude_at(const Filter& filter, double frequency);

// The least and the greatest factor by which the analysis filters change a signal's energy.
std::array<double, 2> frame_bounds(const Draft& draft);

struct Stopband {
  double edge = 0;            // where it starts; it ends at 0.5
  double attenuation_db = 0;  // of its highest point, below the filter's peak
};

// The stopband of a lowpass filter, from `edge` on. If none is given, it starts where the main lobe
// falls to the height of the highest sidelobe. A filter with no sidelobes, such as Daubechies', is
// measured from one and a half times the cutoff that its decimation needs.
Stopband stopband(const Filter& lowpass, std::optional<double> edge = {},
                  std::size_t decimation = 2);

}  // namespace wavebank
