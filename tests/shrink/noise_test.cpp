#include <cmath>
#include <random>

#include <doctest/doctest.h>

#include "engine/whole.hpp"
#include "shrink/survey.hpp"

namespace wavebank {
namespace {

// The energy of each band's equivalent filter, gathered from an impulse in every phase.
void check_norms_by_impulses(bool decimated, const std::vector<Bank>& banks) {
  constexpr int levels = 4;
  constexpr std::size_t phases = 1 << levels;
  const Tree tree(Tree::lowpass, decimated, banks, levels, Mode::periodization);
  std::vector<double> energy(tree.bands().size());
  for (std::size_t phase = 0; phase < phases; ++phase) {
    std::vector<double> impulse(1024);
    impulse[phase] = 1;
    Bands<double> bands;
    forward_whole<double>(tree, impulse, bands);
    for (std::size_t b = 0; b < bands.size(); ++b) {
      for (const double c : bands[b]) energy[b] += c * c * tree.bands()[b].spacing / phases;
    }
  }
  const auto noise = white_noise_in(tree);
  for (std::size_t b = 0; b < energy.size(); ++b) {
    CHECK(noise[b].norm == doctest::Approx(std::sqrt(energy[b])).epsilon(1e-12));
  }
}

BandSurvey survey_of_noise(double signal_deviation) {
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  BandSurvey survey({});
  for (int i = 0; i < 100'000; ++i) {
    const bool pause = i % 1000 < 200;
    survey.add(normal(random) * (pause ? 1 : std::hypot(1, signal_deviation)));
  }
  return survey;
}

}  // namespace

TEST_CASE("a band's norm is that of its equivalent filter") {
  for (const char* name : {"db4", "bior3.5", "filters1"}) {
    check_norms_by_impulses(true, {load_bank(name)});
    check_norms_by_impulses(false, {load_bank(name)});
  }
  const DualTreeBanks dual = load_dual_tree();
  check_norms_by_impulses(true, {dual.first_re, dual.first_im, dual.later_re, dual.later_im});
}

TEST_CASE("Haar details are independent, and correlate by a half when undecimated") {
  const std::vector<Bank> haar{load_bank("haar")};
  const auto finest = [&](bool decimated) {
    return white_noise_in(Tree(Tree::lowpass, decimated, haar, 2, Mode::periodization)).back();
  };
  CHECK(finest(true).redundancy == doctest::Approx(1));
  CHECK(finest(false).redundancy == doctest::Approx(1.5));
}

TEST_CASE("a histogram finds every rank within its bin width") {
  Histogram histogram;
  CHECK(histogram.median() == 0);
  for (int i = 500; i-- > 0;) histogram.add(1e-15 * std::pow(1.1, i));
  for (int i = 0; i < 500; ++i) {
    CHECK(std::abs(histogram.at_rank(i) / (1e-15 * std::pow(1.1, i)) - 1) < 1.0 / 256);
  }
}

TEST_CASE("the ceiling finds the noise in pauses, where the median fails") {
  const BandSurvey noise = survey_of_noise(0);
  CHECK(std::abs(noise.median_deviation() - 1) < 0.02);
  CHECK(std::abs(noise.deviation_ceiling() - 1) < 0.05);
  const BandSurvey busy = survey_of_noise(30);
  CHECK(busy.median_deviation() > 10);
  CHECK(busy.deviation_ceiling() > 1);
  CHECK(busy.deviation_ceiling() < 1.3);
}

}  // namespace wavebank
