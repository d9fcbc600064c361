#pragma once

#include <cmath>
#include <cstddef>
#include <span>

namespace wavebank {

// How many of the samples lie in straight runs too long for noise to give by chance. Such runs are
// digital silence, a stuck sensor or a gap filled by interpolation, and say nothing of the noise
// elsewhere. The samples should be scaled to about 1 at most. `precision` is the relative
// error that each may have.
inline std::size_t straight_samples(std::span<const double> samples, double precision) {
  constexpr std::size_t shortest_run = 16;
  constexpr double rounding = 1e-15;
  const auto is_straight = [&](std::size_t i) {
    return std::abs(samples[i - 1] - 2 * samples[i] + samples[i + 1]) <=
           rounding + 2 * precision * (std::abs(samples[i - 1]) + std::abs(samples[i + 1]));
  };
  std::size_t total = 0;
  // A run that is long enough is straight at one of the places that this loop tries.
  for (std::size_t i = 1; i + 1 < samples.size(); i += shortest_run - 2) {
    if (!is_straight(i)) continue;
    std::size_t first = i - 1;
    while (first > 0 && is_straight(first)) --first;
    while (i + 1 < samples.size() && is_straight(i)) ++i;
    if (i + 1 - first >= shortest_run) total += i + 1 - first;
  }
  return total;
}

}  // namespace wavebank
