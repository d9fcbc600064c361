#include "shrink/noise/colour.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <numeric>

namespace wavebank {
namespace {

// A column whose floor explains less than the first share of its cells is all signal. From the
// second on, its floor is believed.
constexpr Ramp belief_by_share{0.2, 0.5};
// The same by the dip of a group of columns, and by the mean dip of all.
constexpr Ramp belief_by_dip{0.3, 0.7};
constexpr Ramp trust_by_dip{0.4, 0.7};
// Faint noise, in dB against the whole signal, is removed only if it shows in much of it.
constexpr Ramp trust_by_loudness{-32, -24};
constexpr Ramp trust_by_share{0.35, 0.5};
// White noise that explains so much of all the cells is taken to lie under every column.
constexpr Ramp belief_in_white{0.5, 0.65};
// By the ratio of quiet to loud moments under the first column. A bass drum gives next to 0.
constexpr Ramp belief_in_rumble{0.03, 0.1};

constexpr double valley_margin = 1.5;  // for the error of a median, and for a slope in a column
// Nothing that is wanted lies below about 20 Hz, so rumble there is taken to be louder than it is.
constexpr double subsonic_bins = 1;
constexpr double subsonic_margin = 3;

// A point of a spectrum. Between two, the logarithm of the energy is linear in that of frequency.
struct Knot {
  double frequency;
  double energy;
};

double energy_between(const Knot& a, const Knot& b, double frequency) {
  if (a.energy <= 0 || b.energy <= 0) return 0;
  return a.energy * std::pow(b.energy / a.energy, std::log(frequency / a.frequency) /
                                                      std::log(b.frequency / a.frequency));
}

// Level beyond the first and the last knot.
double energy_at(const std::vector<Knot>& knots, double frequency) {
  const auto after = std::ranges::lower_bound(knots, frequency, {}, &Knot::frequency);
  if (after == knots.begin()) return after->energy;
  if (after == knots.end()) return knots.back().energy;
  return energy_between(after[-1], *after, frequency);
}

double first_bin_of(std::size_t column) {
  return Cells::first_bin + column * Cells::bins_per_column - 0.5;
}

double centre_of(std::size_t column) {
  return std::sqrt(first_bin_of(column) * first_bin_of(column + 1));
}

// The most noise that the valleys between steady partials leave room for in a column.
double valley_energy(const ColourEvidence& evidence, std::size_t column) {
  const std::vector<double>& fine = evidence.fine.median;
  const double ratio = static_cast<double>(evidence.fine.frame()) / evidence.frame;
  std::vector<double> bins(fine.begin() + std::lround(first_bin_of(column) * ratio),
                           fine.begin() + std::lround(first_bin_of(column + 1) * ratio));
  return valley_margin * quantile(bins, 0.5) / std::numbers::ln2;
}

struct Column {
  Knot floor;
  double belief;  // from 0 to 1, that the floor is noise
};

std::vector<Column> judged_columns(const ColourEvidence& evidence) {
  std::vector<double> energies;
  std::vector<double> shares;
  std::vector<bool> tonal;
  for (std::size_t c = 0; c < evidence.floors.size(); ++c) {
    const double valley = valley_energy(evidence, c);
    energies.push_back(std::min(evidence.floors[c].energy, valley));
    shares.push_back(evidence.floors[c].share);
    tonal.push_back(valley < evidence.floors[c].energy);
  }
  energies = smoothed_columns(energies);
  shares = smoothed_columns(shares);
  std::vector<Column> columns;
  columns.reserve(energies.size());
  for (std::size_t c = 0; c < energies.size(); ++c) {
    columns.push_back(
        {{centre_of(c) / evidence.frame, energies[c]}, tonal[c] ? 0 : belief_by_share(shares[c])});
  }
  return columns;
}

// How far the sum of some columns falls below their floors in its quietest frames, as a factor.
// Steady noise never dips, and gives 1. Dense music, which has a floor in each column too, dips in
// all of them at once between its beats.
double dip(const ColourEvidence& evidence, std::span<const Column> columns, std::size_t first) {
  constexpr double share = 0.02;
  constexpr double z = 2.1;                  // the same quantile of a normal variable
  constexpr double shape_per_column = 2.06;  // of the gamma variable that a column is in one frame
  std::vector<double> weights;
  for (const Column& column : columns) {
    if (column.floor.energy == 0) return 1;
    weights.push_back(1 / (column.floor.energy * columns.size()));
  }
  std::vector<double> means;
  for (const auto& [cells, index, level] : evidence.rows) {
    for (const bool third : {false, true}) {
      const double* energies = &cells->frame_of(index, third)[first];
      means.push_back(std::inner_product(weights.begin(), weights.end(), energies, 0.0) / level);
    }
  }
  // The same quantile of noise alone, by the approximation of Wilson and Hilferty.
  const double spread = 1 / (9 * shape_per_column * columns.size());
  return std::min(1.0, quantile(means, share) / std::pow(1 - spread - z * std::sqrt(spread), 3));
}

struct Dips {
  double lowest_group;
  double mean;  // in which a group counts by the amplitude of its floors
};

// The quietest frames of dense music still hold some of it, so a floor that dips is lowered by much
// more than its dip.
Dips lower_where_dipping(const ColourEvidence& evidence, std::vector<Column>& columns) {
  constexpr std::size_t narrowest_group = 8;
  Dips dips{};
  double weights = 0;
  for (std::size_t first = 0, count = 0; first < columns.size(); first += count) {
    count = narrowest_group + first / 2;
    if (first + 3 * count / 2 > columns.size()) count = columns.size() - first;
    const auto group = std::span(columns).subspan(first, count);
    const double factor = dip(evidence, group, first);
    double energy = 0;
    for (Column& column : group) {
      energy += column.floor.energy;
      column.floor.energy *= std::pow(factor, 3);
      column.belief *= belief_by_dip(factor);
    }
    if (first == 0) dips.lowest_group = factor;
    dips.mean += factor * std::sqrt(energy);
    weights += std::sqrt(energy);
  }
  dips.mean = weights > 0 ? dips.mean / weights : 0;
  return dips;
}

// What lies under the first column, about 30 Hz, is rumble if it is as steady as noise is.
std::vector<Knot> rumble(const ColourEvidence& evidence, double first_dip) {
  std::vector<double> below;
  for (const auto& [cells, index, level] : evidence.rows)
    below.push_back(cells->below[index] / level);
  const double low = quantile(below, 0.15);
  const double high = quantile(below, 0.7);
  const double belief = high > 0 ? belief_in_rumble(low / high) * std::pow(first_dip, 3) : 0;
  const FineSpectrum& fine = evidence.fine;
  std::vector<Knot> knots;
  if (belief == 0) return knots;
  for (std::size_t k = 0; k * evidence.frame < first_bin_of(0) * fine.frame(); ++k) {
    const double margin = k * evidence.frame < subsonic_bins * fine.frame() ? subsonic_margin : 1;
    knots.push_back({std::max<double>(k, 0.5) / fine.frame(),
                     margin * belief * median_around(fine.median, k, 3) / std::numbers::ln2});
  }
  return knots;
}

}  // namespace

double typical_share(std::span<const Floor> floors) {
  std::vector<double> shares;
  for (double c = 0; c < floors.size(); c += 1 + c / 8) {
    shares.push_back(floors[static_cast<std::size_t>(c)].share);
  }
  return quantile(shares, 0.5);
}

std::vector<double> smoothed_columns(std::span<const double> values) {
  std::vector<double> smooth(values.size());
  for (std::size_t c = 0; c < smooth.size(); ++c) smooth[c] = median_around(values, c, 2 + c / 16);
  return smooth;
}

std::optional<std::vector<double>> coloured_spectrum(const ColourEvidence& evidence,
                                                     std::size_t steps) {
  std::vector<Column> columns = judged_columns(evidence);
  const Dips dips = lower_where_dipping(evidence, columns);
  std::vector<Knot> knots = rumble(evidence, dips.lowest_group);
  std::vector<Knot> believed = knots;
  for (const Column& column : columns) {
    if (column.belief > 0.5) believed.push_back(column.floor);
  }
  if (believed.size() == knots.size()) return {};
  for (const auto& [floor, belief] : columns) {
    const double bridge = std::min(floor.energy, energy_at(believed, floor.frequency));
    knots.push_back(
        {floor.frequency, std::pow(floor.energy, belief) * std::pow(bridge, 1 - belief)});
  }
  std::vector<double> spectrum(steps + 1);
  for (std::size_t k = 0; k <= steps; ++k) spectrum[k] = energy_at(knots, 0.5 * k / steps);

  const double loudness = 10 * std::log10(mean_of(spectrum) / mean_of(evidence.fine.mean));
  const double trust =
      trust_by_dip(dips.mean) *
      std::max(trust_by_loudness(loudness), trust_by_share(typical_share(evidence.floors)));
  if (!(trust > 0)) return {};
  const double white = evidence.white.energy;
  const double believed_white = white * belief_in_white(evidence.white.share);
  for (double& value : spectrum)
    value = std::max({value * trust, std::min(value, white), believed_white});
  return spectrum;
}

}  // namespace wavebank
