#include "engine/energy.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/reduce.hpp"

namespace wavebank {

long double energy_of(const Band& band, std::uint64_t first, std::span<const double> coefficients,
                      std::uint64_t signal_length) {
  const auto [from, to] = band.inside(signal_length);
  const std::uint64_t begin = std::max(from, first);
  const std::uint64_t end = std::min<std::uint64_t>(to, first + coefficients.size());
  if (begin >= end) return 0;
  const auto inside = coefficients.subspan(begin - first, end - begin);
  // Doubles are much faster, and will do unless squares that matter overflow or underflow.
  constexpr double least_safe_sum = 1e-280;
  long double sum = reduce_in_lanes(inside, [](double x) { return x * x; });
  if (!std::isfinite(sum) || sum < least_safe_sum) {
    sum = 0;
    for (const long double value : inside) sum += value * value;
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
