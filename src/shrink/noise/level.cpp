#include "shrink/noise/level.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/boundary.hpp"
#include "shrink/noise/statistics.hpp"

namespace wavebank {
namespace {

// `reduce` of the values within `radius` of each.
template <class Reduce>
std::vector<double> running(const std::vector<double>& values, std::size_t radius, Reduce reduce) {
  std::vector<double> result(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::size_t first = i - std::min(i, radius);
    result[i] =
        reduce(std::span(values).subspan(first, std::min(values.size(), i + radius + 1) - first));
  }
  return result;
}

double level_of_row(std::span<const double> row, const Drift& drift, std::vector<double>& ratios) {
  ratios.clear();
  for (std::size_t c = 0; c < row.size(); ++c) {
    if (drift.reference[c] > 0) ratios.push_back(row[c] / drift.reference[c]);
  }
  return fit_floor(ratios).energy;
}

}  // namespace

// A running minimum and then a running maximum, which is called an opening, cut off the peaks that
// are narrower than the window and leave all else in place. Blank rows take no part in either.
std::vector<double> row_levels(const Cells& cells, const Drift& drift) {
  std::vector<double> levels(cells.rows(), std::numeric_limits<double>::infinity());
  std::vector<double> ratios;
  for (std::size_t r = 0; r < cells.rows(); ++r) {
    if (!cells.blank[r]) levels[r] = level_of_row(cells.row(r), drift, ratios);
  }
  levels = running(levels, drift.radius, [](auto near) { return std::ranges::min(near); });
  for (std::size_t r = 0; r < cells.rows(); ++r) {
    levels[r] = cells.blank[r] ? 0 : std::min(levels[r], drift.ceiling);
  }
  return running(levels, drift.radius, [](auto near) { return std::ranges::max(near); });
}

std::vector<double> noise_levels(const Channel& channel, const Noise& noise, std::int64_t first,
                                 std::size_t step, std::size_t count) {
  std::vector<double> levels(count, 1);
  if (!noise.drift) return levels;
  const Drift& drift = *noise.drift;
  const auto frame = static_cast<std::int64_t>(drift.frame);
  const auto margin = static_cast<std::int64_t>(2 * drift.radius + 1);
  const std::int64_t first_centre = first - wrapped(first, frame) - margin * frame;
  const Cells cells(CentredChannel(channel, noise.unit), frame,
                    first_centre - std::int64_t(Cells::span_of(1, frame) / 2),
                    step * count / frame + 2 * margin + 2);
  const std::vector<double> by_row = row_levels(cells, drift);
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t place = first - first_centre + i * step;
    levels[i] = std::lerp(by_row[place / frame], by_row[place / frame + 1],
                          static_cast<double>(place % frame) / frame);
  }
  return levels;
}

}  // namespace wavebank
