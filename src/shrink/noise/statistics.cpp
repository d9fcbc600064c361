#include "shrink/noise/statistics.hpp"

#include <algorithm>
#include <numeric>

namespace wavebank {

double mean_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / values.size();
}

double quantile(std::span<double> values, double share) {
  if (values.empty()) return 0;
  const auto chosen = values.begin() + static_cast<std::ptrdiff_t>(share * values.size());
  std::ranges::nth_element(values, chosen);
  return *chosen;
}

double median_around(std::span<const double> values, std::size_t index, std::size_t radius) {
  radius = std::min({radius, index, values.size() - 1 - index});
  std::vector<double> near(values.begin() + index - radius, values.begin() + index + radius + 1);
  return quantile(near, 0.5);
}

Floor fit_floor(std::span<double> cells) {
  // Facts of a gamma variable of shape 9 and mean 1.
  constexpr double tenth_percentile = 0.604;
  constexpr double low_cut = 0.3;
  constexpr double high_cut = 1.5;
  constexpr double share_within = 0.919;
  constexpr double mean_within = 0.940;
  constexpr int rounds = 4;

  // The lowest of a handful may be too low for the rounds to recover from.
  const double start = std::clamp(2.5 / std::max<std::size_t>(cells.size(), 1), 0.1, 0.5);
  Floor floor{quantile(cells, start) / tenth_percentile};
  for (int round = 0; round < rounds && floor.energy > 0; ++round) {
    double sum = 0;
    double count = 0;
    for (const double cell : cells) {
      const double within = (cell > low_cut * floor.energy) & (cell < high_cut * floor.energy);
      sum += within * cell;
      count += within;
    }
    if (count == 0) break;
    floor = {sum / count / mean_within, count / cells.size() / share_within};
  }
  return floor;
}

double Ramp::operator()(double value) const {
  return std::clamp((value - from) / (to - from), 0.0, 1.0);
}

}  // namespace wavebank
