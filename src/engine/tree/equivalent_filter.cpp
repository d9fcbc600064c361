#include "engine/tree/equivalent_filter.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>

namespace wavebank {

EquivalentFilter EquivalentFilter::then(std::span<const double> taps, double lead) const {
  const std::int64_t last = std::ssize(taps) - 1;
  std::vector<double> energy(taps.size());
  std::vector<double> moment(taps.size());
  for (std::int64_t lag = 0; lag <= last; ++lag) {
    for (std::int64_t m = 0; m + lag <= last; ++m) {
      energy[lag] += taps[m] * taps[m + lag];
      moment[lag] += taps[m] * taps[m + lag] * (m + 0.5 * lag - lead) * lag_;
    }
  }

  // The correlations of a chain are convolutions, of which the next step reads the even lags.
  const std::int64_t known = std::ssize(energy_) - 1;
  EquivalentFilter chain;
  chain.lag_ = 2 * lag_;
  chain.energy_.assign((known + last) / 2 + 1, 0);
  chain.moment_ = chain.energy_;
  for (std::int64_t k = 0; k < std::ssize(chain.energy_); ++k) {
    for (std::int64_t lag = std::max(-last, 2 * k - known); lag <= std::min(last, 2 * k + known);
         ++lag) {
      const std::int64_t own = std::abs(lag);
      const std::int64_t earlier = std::abs(2 * k - lag);
      chain.energy_[k] += energy_[earlier] * energy[own];
      chain.moment_[k] += moment_[earlier] * energy[own] + energy_[earlier] * moment[own];
    }
  }
  return chain;
}

}  // namespace wavebank
