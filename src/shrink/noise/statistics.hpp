#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace wavebank {

double mean_of(std::span<const double> values);

// The value that has about that share of the others below it. Reorders the values.
double quantile(std::span<double> values, double share);

// The median of the values within `radius` of the one at `index`. Near an end the radius shrinks,
// so a slope is followed to its end.
double median_around(std::span<const double> values, std::size_t index, std::size_t radius);

// The steady noise under a set of cells of a spectrogram.
struct Floor {
  double energy = 0;
  // The share of the cells that this noise explains: near 1 in noise alone, and small where the
  // energy never settles.
  double share = 0;
};

// Signal only makes a cell louder, so this fits the lowest cluster of them. Reorders the cells.
Floor fit_floor(std::span<double> cells);

// A soft threshold: 0 up to `from`, 1 from `to` on, and a straight line between.
struct Ramp {
  double from;
  double to;

  double operator()(double value) const;
};

}  // namespace wavebank
