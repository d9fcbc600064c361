#include "shrink/channel.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "engine/boundary.hpp"

namespace wavebank {

void Channel::read(std::int64_t first, std::span<double> samples) const {
  while (!samples.empty()) {
    const std::uint64_t place = wrapped(first, 2 * length_);
    const std::uint64_t to_turn = length_ - place % length_;
    const auto part = samples.first(std::min<std::uint64_t>(samples.size(), to_turn));
    const bool mirrored = place >= length_;
    fetch_(mirrored ? to_turn - part.size() : place, part);
    if (mirrored) std::ranges::reverse(part);
    first += std::ssize(part);
    samples = samples.subspan(part.size());
  }
}

void Channel::read(std::int64_t first, std::span<double> samples, double unit) const {
  read(first, samples);
  const double scale = 1 / unit;
  for (double& sample : samples) sample *= scale;
}

double peak_of(std::span<const double> samples) {
  std::array<double, 8> peaks{};  // several, so that no comparison waits for the one before
  std::size_t i = 0;
  for (; i + peaks.size() <= samples.size(); i += peaks.size()) {
    for (std::size_t k = 0; k < peaks.size(); ++k) {
      peaks[k] = std::max(peaks[k], std::abs(samples[i + k]));
    }
  }
  for (; i < samples.size(); ++i) peaks[0] = std::max(peaks[0], std::abs(samples[i]));
  return std::ranges::max(peaks);
}

double unit_for(double peak) {
  return std::ldexp(1, std::ilogb(std::max(peak, std::numeric_limits<double>::min())));
}

}  // namespace wavebank
