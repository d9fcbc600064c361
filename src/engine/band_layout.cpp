#include "engine/band_layout.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace wavebank {

std::pair<std::uint64_t, std::uint64_t> Band::inside(std::uint64_t signal_length) const {
  const std::uint64_t all = length(signal_length);
  if (padding < spacing) return {0, all};
  const auto first_from = [&](double sample) {
    const double index = std::ceil((sample - centre) / static_cast<double>(spacing));
    return std::min(static_cast<std::uint64_t>(std::max(index, 0.0)), all);
  };
  // A signal shorter than the spacing still has one.
  const std::uint64_t first = std::min(first_from(-0.5), all - 1);
  return {first, std::max(first + 1, first_from(static_cast<double>(signal_length) - 0.5))};
}

std::vector<std::string> BandLayout::names() const {
  std::vector<std::string> all(bands.size());
  std::ranges::transform(bands, all.begin(), &Band::name);
  return all;
}

double BandLayout::values_per_sample() const {
  double values = 0;
  for (const Band& band : bands) values += 1.0 / band.spacing;
  return values;
}

std::optional<std::size_t> BandLayout::find(std::string_view name) const {
  const auto band = std::ranges::find(bands, name, &Band::name);
  if (band == bands.end()) return std::nullopt;
  return band - bands.begin();
}

std::uint64_t BandLayout::computable(std::span<const std::uint64_t> available) const {
  auto count = std::numeric_limits<std::uint64_t>::max();
  for (std::size_t b = 0; b < bands.size(); ++b) {
    const Band& band = bands[b];
    count = std::min(count, std::max(available[b] * band.spacing, band.lookahead) - band.lookahead);
  }
  return count - count % stride;
}

BandLayout BandLayout::at_full_rate() const {
  BandLayout parts;
  for (const Band& band : bands) {
    if (band.joins_previous) {
      parts.bands.back().name = band.family();
      continue;
    }
    parts.bands.push_back({band.name, band.level, band.approximation, band.low, band.high});
    parts.bands.back().frequency = band.frequency;
  }
  return parts;
}

}  // namespace wavebank
