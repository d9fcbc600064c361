#include "shrink/blend/blend.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include <doctest/doctest.h>

#include <wavebank/denoise.hpp>
#include <wavebank/error.hpp>

#include "engine/kernels/kernels.hpp"
#include "shrink/blend/estimator.hpp"

namespace wavebank {
namespace {

double slow_wave(std::size_t n) { return std::sin(0.02 * n); }

std::vector<double> noisy_wave(std::size_t length, double growth = 0) {
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal(0, 0.1);
  std::vector<double> signal(length);
  for (std::size_t n = 0; n < length; ++n) {
    signal[n] = slow_wave(n) + normal(random) * (1 + growth * n / length);
  }
  return signal;
}

template <class T>
double distance_from_wave(const std::vector<T>& signal) {
  double sum = 0;
  for (std::size_t n = 0; n < signal.size(); ++n) sum += std::pow(signal[n] - slow_wave(n), 2);
  return std::sqrt(sum / signal.size());
}

}  // namespace

TEST_CASE("the library denoises a channel, whether or not it is told the noise") {
  const std::vector<double> signal = noisy_wave(3000);
  std::vector<double> noise(1000);
  for (std::size_t n = 0; n < noise.size(); ++n) noise[n] = signal[n] - slow_wave(n);
  CHECK(distance_from_wave(denoise(signal)) < 0.02);
  CHECK(distance_from_wave(denoise(signal, {.sigma = 0.1})) < 0.02);
  CHECK(distance_from_wave(denoise(signal, {.noise = noise})) < 0.03);
  CHECK(distance_from_wave(denoise(std::vector<float>(signal.begin(), signal.end()))) < 0.02);
  CHECK(denoise(signal, {.strength = 0}) == signal);
  CHECK(denoise(std::vector<double>()).empty());
  CHECK_THROWS_AS(denoise(std::vector{1.0, std::nan("")}), Error);
  CHECK_THROWS_AS(denoise(signal, {.sigma = 0.1, .noise = noise}), Error);
  CHECK_THROWS_AS(denoise(signal, {.strength = -1}), Error);
  CHECK_THROWS_AS(denoise(signal, {.levels = 0}), Error);
}

TEST_CASE("every instruction set denoises alike") {
  const std::vector<double> signal = noisy_wave(500);
  const Kernels& usual = kernels();
  const std::vector<double> expected = denoise(signal, {.levels = 3});
  for (const Kernels& other : supported_kernels()) {
    use_kernels(other);
    CHECK(std::ranges::equal(denoise(signal, {.levels = 3}), expected,
                             [](double a, double b) { return std::abs(a - b) < 1e-9; }));
  }
  use_kernels(usual);
}

TEST_CASE("stretches leave no seam, even where the level drifts") {
  const std::vector<double> signal = noisy_wave(20'001, 8);
  const Channel channel(signal.size(), [&](std::uint64_t first, std::span<double> part) {
    std::copy_n(&signal[first], part.size(), part.begin());
  });
  for (const bool audio : {false, true}) {
    const SignalTraits traits{signal.size(), 8000, audio};
    const auto blend = Blend::create(BlendPlan(traits, 4), Precision::f32);
    const BlendNoise noise = blend->prepare(find_noise(channel, traits), 1);
    REQUIRE(noise.noise.drift);
    const auto in_stretches_of = [&](std::size_t most) {
      std::vector<double> cleaned(signal.size());
      for (std::size_t first = 0; first < signal.size(); first += most) {
        std::vector<double> samples(std::min(most, signal.size() - first));
        blend->denoise(channel, noise, first, samples, {&cleaned[first], samples.size()});
      }
      return cleaned;
    };
    CHECK(in_stretches_of(7 * blend->alignment()) == in_stretches_of(signal.size()));
  }
}

// The sum of two neighbouring samples of white noise has the spectrum 2 + 2 cos w.
TEST_CASE("each transform knows the variance of a coloured noise in its bands") {
  std::vector<double> spectrum(513);
  for (std::size_t k = 0; k <= 512; ++k) spectrum[k] = 2 + 2 * std::cos(std::numbers::pi * k / 512);
  const auto haar = wavelet_estimator<double>(load_bank("haar"), 1)->variances(spectrum);
  CHECK(haar[0] == doctest::Approx(3));
  CHECK(haar[1] == doctest::Approx(1));
  const auto bins = fourier_estimator<double>(64)->variances(spectrum);
  const double neighbours = std::cos(std::numbers::pi / 64);  // their correlation in a sine window
  for (std::size_t k = 0; k <= 32; ++k) {
    CHECK(bins[k] ==
          doctest::Approx(2 + 2 * neighbours * std::cos(std::numbers::pi * k / 32)).epsilon(1e-4));
  }
}

}  // namespace wavebank
