#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "bank/polynomial.hpp"

namespace wavebank {

// A power spectrum, with its zeros on the unit circle divided out, since those have no logarithm:
// |H(w)|^2 = positive(cos w) times the product of |1 - exp(i (angle - w))|^2 over the angles.
struct PowerSpectrum {
  std::function<Extended(Extended cosine)> positive;
  std::vector<Extended> zero_angles;  // each with its conjugate, and as often as it is a zero
};

// The minimum-phase filter of `taps` taps that has this spectrum. Nothing if `positive` is not
// positive, or comes so near to zero that the factor cannot be found.
std::optional<Polynomial> spectral_factor(const PowerSpectrum& spectrum, std::size_t taps);

}  // namespace wavebank
