#include "shrink/survey.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "shrink/straight_runs.hpp"

namespace wavebank {
namespace {

constexpr double median_of_normal_magnitude = 0.6744897501960817;
constexpr double stretch_freedom = 16;  // independent values in a stretch
constexpr std::uint64_t quiet_one_in = 20;
constexpr double ceiling_risk = 0.01;  // that the ceiling is below the truth

constexpr std::size_t still_margin = 32;  // samples around a cell that are looked at with it
constexpr std::size_t still_cell = 64;    // samples that are kept or left out together

// The chance that a gamma variable of scale 1 is below x, by the power series. For x <= shape.
double gamma_chance(double shape, double x) {
  double sum = 1;
  double term = 1;
  for (int n = 1; term > 1e-12; ++n) {
    term *= x / (shape + n);
    sum += term;
  }
  int sign = 0;
  return sum * std::exp(shape * std::log(x) - x - ::lgamma_r(shape + 1, &sign));
}

// Its inverse, by bisection. For chances up to a half.
double gamma_quantile(double shape, double chance) {
  double x = 0;
  double step = shape;
  for (int halving = 0; halving < 30; ++halving) {
    step /= 2;
    if (gamma_chance(shape, x + step) < chance) x += step;
  }
  return x;
}

// For each cell of the `count` samples from `first`, whether a straight run is in it or close by.
std::vector<bool> still_cells(std::span<const double> samples, std::size_t first,
                              std::size_t count) {
  std::vector<bool> still;
  for (std::size_t start = first; start < first + count; start += still_cell) {
    const std::size_t from = start - std::min(start, still_margin);
    const std::size_t end = std::min(samples.size(), start + still_cell + still_margin);
    still.push_back(straight_samples(samples.subspan(from, end - from), 0) > 0);
  }
  return still;
}

}  // namespace

BandSurvey::BandSurvey(WhiteNoise white)
    : white_(white), stretch_length_(std::lround(stretch_freedom * white.redundancy)) {}

void BandSurvey::add(double coefficient) {
  magnitudes_.add(std::abs(coefficient));
  energy_ += coefficient * coefficient;
  stretch_energy_ += coefficient * coefficient;
  if (++stretch_filled_ < stretch_length_) return;
  loudness_.add(std::sqrt(stretch_energy_ / stretch_length_));
  stretch_filled_ = 0;
  stretch_energy_ = 0;
}

double BandSurvey::median_deviation() const {
  return magnitudes_.median() / median_of_normal_magnitude;
}

// Signal only makes a stretch louder. In noise alone the energy of a stretch is a gamma variable,
// and so, nearly, is the share of all possible stretches that lie below the one of a given rank.
double BandSurvey::deviation_ceiling() const {
  if (loudness_.count() == 0) return std::numeric_limits<double>::infinity();
  const std::uint64_t rank = loudness_.count() / quiet_one_in;
  const double least_share = gamma_quantile(rank + 1, ceiling_risk) / loudness_.count();
  const double shape = stretch_freedom / 2;
  return loudness_.at_rank(rank) / std::sqrt(gamma_quantile(shape, least_share) / shape);
}

Survey::Survey(const Tree& tree) : tree_(&tree) {
  for (const WhiteNoise& white : white_noise_in(tree)) bands_.emplace_back(white);
}

void Survey::add(std::span<const double> samples, const Bands<double>& bands, std::size_t first,
                 std::size_t count) {
  const std::vector<bool> still = still_cells(samples, first, count);
  for (std::size_t b = 0; b < bands_.size(); ++b) {
    const Band& band = tree_->bands()[b];
    if (band.approximation) continue;
    // Closer coefficients of an undecimated band would only repeat each other.
    const std::size_t step = std::max(band.spacing, std::uint64_t{1} << (band.level - 1));
    for (std::size_t n = 0; n < count; n += step) {
      if (!still[n / still_cell]) bands_[b].add(bands[b][(first + n) / band.spacing]);
    }
  }
}

}  // namespace wavebank
