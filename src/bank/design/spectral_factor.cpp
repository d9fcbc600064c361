#include "bank/design/spectral_factor.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <limits>
#include <numbers>
#include <utility>

namespace wavebank {
namespace {

using Samples = std::vector<std::complex<Extended>>;

// The grid starts with this many frequencies per tap. A zero near the circle needs a finer one.
constexpr std::size_t least_points_per_tap = 64;
constexpr std::size_t most_factor_points = std::size_t{1} << 18;

// The factor is taken once the taps that it should not have are below this.
constexpr Extended negligible_tap =
    std::max(1e-17L, 100 * std::numeric_limits<Extended>::epsilon());

// The DFT of a power of two of values, by Stockham's method. The libraries' FFTs, Eigen's among
// them, have twiddle factors of double precision only, which cost a long filter two digits.
Samples extended_dft(Samples values) {
  const std::size_t half = values.size() / 2;
  Samples next(values.size());
  for (std::size_t stride = 1; stride <= half; stride *= 2) {
    for (std::size_t start = 0; start < half; start += stride) {
      const auto twiddle = std::polar(Extended{1}, -std::numbers::pi_v<Extended> * start / half);
      for (std::size_t j = start; j < start + stride; ++j) {
        next[start + j] = values[j] + values[j + half];
        next[start + j + stride] = (values[j] - values[j + half]) * twiddle;
      }
    }
    values.swap(next);
  }
  return values;
}

Samples inverse_extended_dft(Samples values) {
  std::reverse(values.begin() + 1, values.end());
  for (std::complex<Extended>& value : values) value /= values.size();
  return extended_dft(std::move(values));
}

// Kolmogorov's method: the causal half of the cepstrum is the logarithm of the minimum-phase
// factor. The frequencies lie halfway between those of the DFT, so that none is 0 or pi. That
// multiplies tap m by exp(-i pi m / points).
std::optional<Polynomial> factor_on_grid(const PowerSpectrum& spectrum, std::size_t points) {
  const auto frequency = [&](std::size_t j) {
    return std::numbers::pi_v<Extended> * (2 * j + 1) / points;
  };
  Samples response(points);
  for (std::size_t j = 0; j < points / 2; ++j) {
    const Extended power = spectrum.positive(std::cos(frequency(j)));
    if (!(power > 0)) return std::nullopt;
    response[j] = response[points - 1 - j] = std::log(power);
  }
  Samples lags = inverse_extended_dft(response);
  lags[0] /= 2;
  std::fill(lags.begin() + points / 2, lags.end(), 0);
  response = extended_dft(lags);

  Samples zeros;
  for (const Extended angle : spectrum.zero_angles) zeros.push_back(std::polar(Extended{1}, angle));
  for (std::size_t j = 0; j < points; ++j) {
    const std::complex<Extended> delay = std::polar(Extended{1}, -frequency(j));
    response[j] = std::exp(response[j]);
    for (const std::complex<Extended>& zero : zeros) response[j] *= Extended{1} - zero * delay;
  }
  lags = inverse_extended_dft(response);
  Polynomial taps(points);
  for (std::size_t m = 0; m < points; ++m) {
    taps[m] = (lags[m] * std::polar(Extended{1}, m * frequency(0))).real();
  }
  return taps;
}

}  // namespace

std::optional<Polynomial> spectral_factor(const PowerSpectrum& spectrum, std::size_t taps) {
  const auto is_negligible = [](Extended tap) { return std::abs(tap) < negligible_tap; };
  for (std::size_t points = std::bit_ceil(least_points_per_tap * taps);
       points <= most_factor_points; points *= 4) {
    std::optional<Polynomial> factor = factor_on_grid(spectrum, points);
    if (!factor) break;
    if (!std::all_of(factor->begin() + taps, factor->end(), is_negligible)) continue;
    factor->resize(taps);
    return factor;
  }
  return std::nullopt;
}

}  // namespace wavebank
