#include "shrink/rules.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace wavebank {
namespace {

// Coarser bands often lie below a recording's highpass filter, and so are quieter than its noise.
constexpr int coarsest_ceiling_level = 5;

double own_deviation(const Method& method, const BandSurvey& band) {
  return method.rule ? band.median_deviation()
                     : std::min(band.median_deviation(), band.deviation_ceiling());
}

double universal_threshold(double deviation, double count) {
  return deviation * std::sqrt(2 * std::log(std::max(count, 2.0)));
}

// Stein's estimate for soft shrinkage is, but for a constant, the sum of x^2 - 2 s^2 over the
// coefficients below the threshold and of t^2 over the rest.
double sure_threshold(double deviation, const BandSurvey& band) {
  const double count = band.magnitudes().count();
  const double variance = deviation * deviation;
  const double highest = universal_threshold(deviation, count);
  const double sparse_excess = std::pow(std::log2(count), 1.5) / std::sqrt(count);
  if (count == 0 || band.mean_square() <= variance * (1 + sparse_excess)) return highest;

  double best = 0;
  double least_risk = 0;
  double risk_below = 0;
  double above = count;
  for (const Histogram::Bin& bin : band.magnitudes().bins()) {
    if (bin.high > highest) break;
    risk_below += bin.count * (bin.low * bin.high - 2 * variance);
    above -= bin.count;
    const double risk = risk_below + above * bin.low * bin.high;
    if (risk < least_risk) {
      least_risk = risk;
      best = bin.high;
    }
  }
  return best;
}

double bayes_threshold(double deviation, const BandSurvey& band) {
  const double variance = deviation * deviation;
  if (band.mean_square() <= variance) return std::numeric_limits<double>::infinity();
  return variance / std::sqrt(band.mean_square() - variance);
}

double band_cutoff(std::optional<Rule> rule, double deviation, const BandSurvey& band,
                   std::uint64_t signal_length) {
  if (!rule || deviation == 0) return deviation;
  if (rule == Rule::universal) return universal_threshold(deviation, signal_length);
  return rule == Rule::sure ? sure_threshold(deviation, band) : bayes_threshold(deviation, band);
}

// The largest magnitudes of complex noise are hardly above the largest values of one part, so the
// parts' cutoffs are averaged. The thresholds of sure and bayes follow the typical coefficient
// instead, whose parts add in squares.
double pair_cutoff(std::optional<Rule> rule, double re, double im) {
  const bool follows_bulk = rule == Rule::sure || rule == Rule::bayes;
  return std::hypot(re, im) / (follows_bulk ? 1 : std::numbers::sqrt2);
}

// In Gaussian noise the 95th percentile of the magnitudes is 2.9 times their median. In a tone it
// is 1.4 times.
bool is_tonal(const BandSurvey& band) {
  constexpr std::uint64_t fewest = 128;
  constexpr double tonal_ratio = 2.3;
  const Histogram& magnitudes = band.magnitudes();
  return magnitudes.count() >= fewest &&
         magnitudes.at_rank(magnitudes.count() / 20 * 19) < tonal_ratio * magnitudes.median();
}

}  // namespace

double white_sigma(const Method& method, const Survey& survey) {
  if (method.sigma) return *method.sigma;
  const std::vector<Band>& bands = survey.tree().bands();
  double sigma = 0;
  for (std::size_t b = 0; b < bands.size(); ++b) {  // the finest comes last
    if (survey.band(b).norm() > 0)
      sigma = survey.band(b).median_deviation() / survey.band(b).norm();
  }
  for (std::size_t b = 0; b < bands.size() && !method.rule; ++b) {
    if (bands[b].level > coarsest_ceiling_level || survey.band(b).norm() == 0) continue;
    sigma = std::min(sigma, survey.band(b).deviation_ceiling() / survey.band(b).norm());
  }
  return sigma;
}

std::optional<std::size_t> band_of_mistaken_tone(const Method& method, const Survey& survey) {
  if (!method.rule || method.sigma || method.strength == 0) return {};
  const std::vector<Band>& bands = survey.tree().bands();
  const std::size_t finest = bands.size() - 1;
  // Several tones add up to something like noise, but leave the next octave much quieter.
  constexpr double tonal_excess = 3;
  const double sigma = white_sigma(method, survey);
  for (std::size_t b = 0; b < bands.size(); ++b) {
    const BandSurvey& band = survey.band(b);
    if (bands[b].approximation) continue;
    if ((method.per_level || b == finest) && is_tonal(band)) return b;
    if (!method.per_level && bands[b].level == 2 &&
        tonal_excess * band.median_deviation() < sigma * band.norm()) {
      return finest;
    }
  }
  return {};
}

std::vector<double> cutoffs(const Method& method, const Survey& survey,
                            std::uint64_t signal_length) {
  const std::vector<Band>& bands = survey.tree().bands();
  const double sigma = white_sigma(method, survey);
  std::vector<double> result(bands.size());
  for (std::size_t b = 0; b < bands.size() && method.strength > 0; ++b) {
    if (bands[b].approximation) continue;
    const BandSurvey& band = survey.band(b);
    const double deviation = method.per_level ? own_deviation(method, band) : sigma * band.norm();
    result[b] = method.strength * band_cutoff(method.rule, deviation, band, signal_length);
    if (const auto partner = bands[b].partner; partner && *partner < b) {
      result[b] = result[*partner] = pair_cutoff(method.rule, result[*partner], result[b]);
    }
  }
  return result;
}

}  // namespace wavebank
