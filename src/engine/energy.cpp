#include "engine/energy.hpp"

#include <algorithm>
#include <numeric>

namespace wavebank {

long double energy_of(const Band& band, std::uint64_t first, std::span<const double> coefficients,
                      std::uint64_t signal_length) {
  const auto [from, to] = band.inside(signal_length);
  const std::uint64_t end = std::min<std::uint64_t>(to, first + coefficients.size());
  long double sum = 0;
  for (std::uint64_t i = std::max(from, first); i < end; ++i) {
    const long double value = coefficients[i - first];
    sum += value * value;
  }
  return sum * band.weight;
}

std::vector<double> shares_of(std::span<const long double> energies) {
  const long double total = std::reduce(energies.begin(), energies.end());
  std::vector<double> shares(energies.size());
  for (std::size_t b = 0; total > 0 && b < shares.size(); ++b) shares[b] = energies[b] / total;
  return shares;
}

}  // namespace wavebank
