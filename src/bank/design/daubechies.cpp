// Daubechies' filter of N moments is (1 + 1/z)^N times a factor of
// P(y) = sum over j < N of C(N - 1 + j, j) y^j, where y = sin^2(w/2) = (2 - z - 1/z) / 4.
// This is the one file that uses Boost.Multiprecision, which is slow to compile.

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstdint>
#include <numbers>
#include <utility>
#include <vector>

#include <boost/multiprecision/cpp_bin_float.hpp>

#include "bank/design/design.hpp"

namespace wavebank {
namespace {

// Multiplying out the zeros of db100 cancels 27 digits, and its last tap is below 1e-47.
using Precise = boost::multiprecision::number<boost::multiprecision::cpp_bin_float<120>,
                                              boost::multiprecision::et_off>;

// The zeros inside the unit circle, one of each conjugate pair. With an even N, the last is real.
// Zero k solves C(2N-1, N) F(y) (y (1 - y))^N = 1 on branch k of the Nth root, where F is the
// hypergeometric function 2F1(2N, 1; N + 1; y). Unlike P itself, that is well conditioned.
std::vector<std::complex<double>> inner_zeros(int order) {
  constexpr int iterations = 50;
  double binomial = 1;
  for (int j = 1; j < order; ++j) binomial *= static_cast<double>(order + j) / j;
  std::vector<std::complex<double>> zeros;
  for (int k = 1; 2 * k <= order; ++k) {
    std::complex<double> y;
    std::complex<double> v;  // 4 y (1 - y)
    for (int step = 0; step < iterations; ++step) {
      std::complex<double> series;
      std::complex<double> term = 1;
      for (int j = 0; std::abs(term) > 1e-17; ++j) {
        series += term;
        term *= y * (2.0 * order + j) / (order + 1.0 + j);
      }
      v = std::polar(4.0, 2 * std::numbers::pi * k / order) *
          std::pow(binomial * series, -1.0 / order);
      y = (1.0 - std::sqrt(1.0 - v)) / 2.0;
    }
    const std::complex<double> zero = 1.0 - 2.0 * y + std::sqrt(-v);
    zeros.push_back(std::abs(zero) < 1 ? zero : 1.0 / zero);
  }
  return zeros;
}

// A bit for each of the inner zeros that is to be reflected out of the circle, chosen to bring the
// phase nearest to linear. Reflecting a zero negates its part of the nonlinear phase. There are
// 2^49 choices for N = 100, so this decides one zero at a time and keeps only the best partial
// choices.
std::uint64_t least_asymmetric_choice(const std::vector<std::complex<double>>& zeros, int order) {
  constexpr std::size_t points = 256;
  constexpr std::size_t kept_choices = 4096;
  struct Choice {
    double cost = 0;  // the sum of the squared phase over the points
    std::uint64_t reflected = 0;
  };
  std::vector<std::array<double, points>> phases(zeros.size());
  for (std::size_t k = 0; k < zeros.size(); ++k) {
    const bool is_real = 2 * static_cast<int>(k + 1) == order;
    for (std::size_t i = 0; i < points; ++i) {
      const auto delay = std::polar(1.0, -std::numbers::pi * (i + 0.5) / points);
      phases[k][i] = std::arg(1.0 - zeros[k] * delay) +
                     (is_real ? 0 : std::arg(1.0 - std::conj(zeros[k]) * delay));
    }
  }
  // Zero 0 stays inside, since reflecting all zeros only reverses the filter.
  std::vector<Choice> choices(1);
  for (std::size_t k = 1; k < zeros.size(); ++k) {
    std::vector<double> overlaps(k);
    for (std::size_t j = 0; j < k; ++j) {
      for (std::size_t i = 0; i < points; ++i) overlaps[j] += phases[j][i] * phases[k][i];
    }
    std::vector<Choice> next;
    for (const auto& [cost, reflected] : choices) {
      double cross = 0;  // the phase's own square is the same for every choice, and is left out
      for (std::size_t j = 0; j < k; ++j)
        cross += (reflected >> j & 1U) != 0 ? -overlaps[j] : overlaps[j];
      next.push_back({cost + 2 * cross, reflected});
      next.push_back({cost - 2 * cross, reflected | std::uint64_t{1} << k});
    }
    std::ranges::sort(next, {}, &Choice::cost);
    next.resize(std::min(next.size(), kept_choices));
    choices = std::move(next);
  }
  return choices.front().reflected;
}

struct PreciseComplex {
  Precise re;
  Precise im;

  Precise norm() const { return re * re + im * im; }
  PreciseComplex inverse() const { return {re / norm(), -im / norm()}; }
  PreciseComplex operator+(const PreciseComplex& b) const { return {re + b.re, im + b.im}; }
  PreciseComplex operator-(const PreciseComplex& b) const { return {re - b.re, im - b.im}; }
  PreciseComplex operator*(const PreciseComplex& b) const {
    return {re * b.re - im * b.im, re * b.im + im * b.re};
  }
};

// Newton's method on P(y(z)). Each step doubles the digits, from about 14.
PreciseComplex refined_zero(std::complex<double> zero, const std::vector<Precise>& coefficients) {
  constexpr int steps = 4;
  const PreciseComplex quarter{0.25};
  PreciseComplex z{zero.real(), zero.imag()};
  for (int step = 0; step < steps; ++step) {
    const PreciseComplex inverse = z.inverse();
    const PreciseComplex y = (PreciseComplex{2} - z - inverse) * quarter;
    PreciseComplex value;
    PreciseComplex slope;
    for (std::size_t j = coefficients.size(); j-- > 0;) {
      slope = slope * y + value;
      value = value * y + PreciseComplex{coefficients[j]};
    }
    z = z - value * (slope * (inverse * inverse - PreciseComplex{1}) * quarter).inverse();
  }
  return z;
}

std::vector<Precise> precise_product(const std::vector<Precise>& a, const std::vector<Precise>& b) {
  std::vector<Precise> product(a.size() + b.size() - 1);
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) product[i + j] += a[i] * b[j];
  }
  return product;
}

}  // namespace

Filter daubechies_scaling(int moments, Phase phase) {
  const std::vector<std::complex<double>> zeros = inner_zeros(moments);
  const std::uint64_t reflected =
      phase == Phase::least_asymmetric ? least_asymmetric_choice(zeros, moments) : 0;
  std::vector<Precise> coefficients{1};
  for (int j = 1; j < moments; ++j) {
    coefficients.push_back(coefficients.back() * Precise(moments - 1 + j) / Precise(j));
  }

  std::vector<Precise> taps{1};
  for (int k = 0; k < moments; ++k) taps = precise_product(taps, {1, 1});
  for (int k = 0; k < std::ssize(zeros); ++k) {
    const PreciseComplex z = refined_zero(zeros[k], coefficients);
    std::vector<Precise> factor{1, -z.re};
    if (2 * (k + 1) != moments) factor = {1, -z.re - z.re, z.norm()};  // with its conjugate
    if ((reflected >> k & 1U) != 0) std::ranges::reverse(factor);
    taps = precise_product(taps, factor);
  }

  Precise sum;
  for (const Precise& tap : taps) sum += tap;
  const Precise scale = sqrt(Precise(2)) / sum;
  Filter scaling;
  for (const Precise& tap : taps) scaling.push_back(static_cast<double>(tap * scale));
  return scaling;
}

}  // namespace wavebank
