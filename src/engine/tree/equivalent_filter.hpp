#pragma once

#include <span>
#include <vector>

namespace wavebank {

// The one filter that does what a chain of steps does. Its taps double with each level, so they
// are not kept: the next step needs only two correlations, at the lags by which it spaces its taps.
class EquivalentFilter {
 public:
  // This filter followed by one more step, whose tap m reads the value at m - lead.
  EquivalentFilter then(std::span<const double> taps, double lead) const;
  // The mean position of the squared taps, in samples of the signal.
  double centre_of_energy() const { return energy_[0] > 0 ? moment_[0] / energy_[0] : 0; }

 private:
  // For taps e and lags from 0: the sums of e[n] e[n + lag], and of that times n + lag / 2.
  std::vector<double> energy_{1};
  std::vector<double> moment_{0};
  double lag_ = 1;  // in samples, between two entries
};

}  // namespace wavebank
