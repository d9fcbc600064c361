#include "formats/tables/time/spacing.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "formats/tables/cells/numbers.hpp"

namespace wavebank {
namespace {

constexpr std::uint64_t times_at_once = 1 << 14;
// Steps that differ by no more than this share count as even, as those of a logger's clock do.
constexpr double jitter = 0.05;
// A step further than this share from the median is a gap. It is just over a half, so that rounded
// steps of 2 and 3 are both usual.
constexpr double gap_share = 0.501;
// The relative error of a difference of two doubles.
constexpr double rounding_error = 4e-16;
constexpr double infinite_step = std::numeric_limits<double>::infinity();

// The fewest decimals that spell all of these.
int decimals_of(std::span<const double> times) {
  constexpr int most = 30;
  int decimals = 0;
  double scale = 1;
  for (const double time : times) {
    while (decimals < most &&
           std::abs(time * scale - std::rint(time * scale)) > 1e-15 * std::abs(time * scale)) {
      ++decimals;
      scale *= 10;
    }
  }
  return decimals;
}

bool mostly_falls(std::span<const double> times) {
  constexpr int falls_for_each_rise = 3;
  int falls = 0;
  int rises = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    falls += times[i] < times[i - 1] ? 1 : 0;
    rises += times[i] > times[i - 1] ? 1 : 0;
  }
  return falls > falls_for_each_rise * rises;
}

double median_step(std::span<const double> times) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (times[i] > times[i - 1]) steps.push_back(times[i] - times[i - 1]);
  }
  if (steps.empty()) return 0;
  const auto middle = steps.begin() + (std::ssize(steps) - 1) / 2;
  std::ranges::nth_element(steps, middle);
  return *middle;
}

// Calls visit(row, time) for each time that is not missing.
template <class Visit>
void for_each_time(std::uint64_t count, const ReadTimes& read, Visit visit) {
  std::vector<double> times;
  for (std::uint64_t first = 0; first < count; first += times.size()) {
    times.resize(std::min(count - first, times_at_once));
    read(first, times);
    for (std::size_t i = 0; i < times.size(); ++i) {
      if (!std::isnan(times[i])) visit(first + i, times[i]);
    }
  }
}

struct StepTally {
  double median;
  std::uint64_t first_row = 0, last_row = 0;
  double first = std::nan(""), last = 0;
  double least = infinite_step, most = -infinite_step;
  double steps = 0, rising = 0, ones = 0, unlike_median = 0;
  std::uint64_t first_odd = 0, farthest_row = 0;
  double farthest = 0;
  double last_step = 0, roughness = 0;  // the most that a step differs from the last, beyond jitter
  // Of the steps near the median:
  double usual = 0, usual_sum = 0, usual_least = infinite_step, usual_most = -infinite_step;

  void add(std::uint64_t row, double time) {
    if (std::isnan(first)) {
      first = time;
      first_row = row;
    } else {
      add_step(row, (time - last) / static_cast<double>(row - last_row));
    }
    last = time;
    last_row = row;
  }

  void add_step(std::uint64_t row, double step) {
    if (steps > 0) roughness = std::max(roughness, std::abs(step - last_step) - jitter * step);
    last_step = step;
    steps += 1;
    rising += step > 0 ? 1 : 0;
    ones += step == 1 ? 1 : 0;
    least = std::min(least, step);
    most = std::max(most, step);
    const double off = std::abs(step - median);
    unlike_median += off > jitter * median ? 1 : 0;
    if (off > farthest) {
      farthest = off;
      farthest_row = row;
    }
    if (off > gap_share * median) {
      if (first_odd == 0) first_odd = row;
      return;
    }
    usual += 1;
    usual_sum += step;
    usual_least = std::min(usual_least, step);
    usual_most = std::max(usual_most, step);
  }

  bool wraps() const {
    constexpr double smallest_top = 15;  // a packet counter has at least four bits
    return least <= -smallest_top && ones >= smallest_top &&
           last - first == ones + (steps - ones) * least;
  }
  double mean() const { return (last - first) / static_cast<double>(last_row - first_row); }
};

// `drift` is how far the times stray from a straight line.
bool is_even(const StepTally& tally, double resolution, double drift) {
  const double spread = tally.most - tally.least;
  const double size = std::max(std::abs(tally.first), std::abs(tally.last));
  resolution = 1.01 * resolution + rounding_error * size;
  if (!(tally.mean() > 0) || tally.least < 0) return false;
  if (spread <= jitter * tally.mean()) return true;
  // Rounding moves a step by one unit of the last decimal, or by two if it was done twice. That is
  // told from a gap only where the steps are several units long.
  constexpr double units_if_rounded_once = 1.9;
  constexpr double units_if_rounded_twice = 7.9;
  if (tally.least >= units_if_rounded_once * resolution && spread <= resolution) return true;
  if (tally.least >= units_if_rounded_twice * resolution && spread <= 2 * resolution) return true;
  // Times kept as floats, or printed in six digits, grow coarser as they grow.
  constexpr double sixth_digit = 1e-5;
  constexpr double steps_to_grow_coarse = 1e4;
  constexpr double widest_step_ratio = 1.51;
  if (tally.most <= widest_step_ratio * tally.least && spread <= sixth_digit * size &&
      drift <= spread && tally.steps > steps_to_grow_coarse) {
    return true;
  }
  // With steps of 0 and 1, or 1 and 2, only a steady pattern tells rounding from a few gaps.
  constexpr double fewest_of_a_pattern = 5;
  const double rarer = std::min(tally.unlike_median, tally.steps - tally.unlike_median);
  return spread <= resolution && drift <= resolution && rarer >= fewest_of_a_pattern;
}

// Rounding can make two equal steps differ by two units of the last decimal. That is allowed for
// only where the steps are long enough for it to leave a test.
bool is_smooth(const StepTally& tally, double resolution) {
  constexpr double fewest_units = 4;
  const double rounding = tally.least >= fewest_units * resolution ? 2.01 * resolution : 0;
  return tally.least > 0 && tally.roughness <= rounding;
}

Spacing measure_rising(std::uint64_t count, const ReadTimes& read) {
  std::vector<double> head(std::min(count, times_at_once));
  read(0, head);
  StepTally tally{median_step(head)};
  for_each_time(count, read, [&](std::uint64_t row, double time) { tally.add(row, time); });

  Spacing spacing;
  spacing.decimals = decimals_of(head);
  if (!std::isnan(tally.first)) spacing.start = tally.first;
  if (tally.steps == 0 || !std::isfinite(tally.mean())) return spacing;
  spacing.step = tally.mean();
  spacing.turns = tally.least < 0;
  spacing.wraps = spacing.decimals == 0 && tally.wraps();
  spacing.onward = tally.rising / tally.steps;
  spacing.smooth = is_smooth(tally, std::pow(10, -spacing.decimals));
  if (spacing.smooth) spacing.step_ratio = tally.most / tally.least;
  spacing.first_odd = tally.first_odd > 0 ? tally.first_odd : tally.farthest_row;

  double drift = 0;
  for_each_time(count, read, [&](std::uint64_t row, double time) {
    const auto steps = static_cast<double>(row - tally.first_row);
    drift = std::max(drift, std::abs(time - tally.first - steps * spacing.step));
  });
  const double noise = rounding_error * std::max(std::abs(tally.first), std::abs(tally.last));
  if (is_even(tally, std::pow(10, -spacing.decimals), drift)) {
    spacing.kind = Spacing::Kind::even;
    spacing.step_error = (std::max(tally.most - tally.least, drift) + noise) / tally.steps;
    if (drift < jitter * spacing.step) spacing.start = roundest(spacing.start, drift).value;
  } else if (3 * tally.usual >= 2 * tally.steps && tally.median > 0) {
    spacing.kind = Spacing::Kind::gaps;
    spacing.step = tally.usual_sum / tally.usual;
    const double runs = 1 + tally.steps - tally.usual;
    spacing.step_error =
        (tally.usual_most - tally.usual_least + noise) * std::sqrt(runs) / tally.usual +
        1e-12 * spacing.step;
  }
  spacing.start -= static_cast<double>(tally.first_row) * spacing.step;
  return spacing;
}

}  // namespace

Spacing measure_spacing(std::uint64_t count, const ReadTimes& read) {
  std::vector<double> head(std::min(count, times_at_once));
  read(0, head);
  if (!mostly_falls(head)) return measure_rising(count, read);
  Spacing spacing = measure_rising(count, [&](std::uint64_t first, std::span<double> times) {
    read(first, times);
    for (double& time : times) time = -time;
  });
  spacing.descending = true;
  spacing.start = 0 - spacing.start;  // never -0
  spacing.wraps = false;
  return spacing;
}

Spacing measure_spacing(std::span<const double> times) {
  return measure_spacing(times.size(), [&](std::uint64_t first, std::span<double> part) {
    std::ranges::copy(times.subspan(first, part.size()), part.begin());
  });
}

}  // namespace wavebank
