#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/tree/tree.hpp"
#include "shrink/histogram.hpp"
#include "shrink/white_noise.hpp"

namespace wavebank {

// What is known of one band's coefficients, in memory that does not grow with their number.
class BandSurvey {
 public:
  explicit BandSurvey(WhiteNoise white);

  // In time order.
  void add(double coefficient);

  double norm() const { return white_.norm; }
  const Histogram& magnitudes() const { return magnitudes_; }
  double mean_square() const { return magnitudes_.count() > 0 ? energy_ / magnitudes_.count() : 0; }

  // The deviation of the band's noise by Donoho and Johnstone: the median magnitude over 0.6745.
  // Too high where signal fills much of the band, as in speech.
  double median_deviation() const;
  // The largest deviation that steady noise can have, given how quiet the quietest twentieth of the
  // band is. Infinite if the band is too short to tell.
  double deviation_ceiling() const;

 private:
  WhiteNoise white_;
  Histogram magnitudes_;
  double energy_ = 0;
  Histogram loudness_;  // the root mean square of each stretch
  std::size_t stretch_length_;
  std::size_t stretch_filled_ = 0;
  double stretch_energy_ = 0;
};

// The detail bands of one channel, whose samples should be scaled to about 1 at most.
class Survey {
 public:
  // The tree must outlive this.
  explicit Survey(const Tree& tree);

  // Takes from `bands`, the transform of `samples`, what belongs to `count` samples from `first`,
  // a multiple of 2^levels. Digital silence and filled gaps say nothing of the noise elsewhere, and
  // are left out.
  void add(std::span<const double> samples, const Bands<double>& bands, std::size_t first,
           std::size_t count);

  const Tree& tree() const { return *tree_; }
  const BandSurvey& band(std::size_t index) const { return bands_[index]; }

 private:
  const Tree* tree_;
  std::vector<BandSurvey> bands_;
};

}  // namespace wavebank
