#pragma once

#include <vector>

#include "engine/tree/tree.hpp"

namespace wavebank {

// What white noise of deviation 1 becomes in a band.
struct WhiteNoise {
  // Its deviation, which is the norm of the band's equivalent analysis filter.
  double norm = 1;
  // How many coefficients tell as much about the variance as one independent value would: the sum
  // of the squared correlations. An undecimated band of level j is taken at every 2^(j-1)th.
  double redundancy = 1;
};

// One for each band.
std::vector<WhiteNoise> white_noise_in(const Tree& tree);

}  // namespace wavebank
