#pragma once

#include <wavebank/bank.hpp>

#include "bank/polynomial.hpp"

namespace wavebank {

// The three-channel tight frame with this analysis lowpass H0. `complement` is a filter c with a
// tap for every two of the lowpass, and |c(2w)|^2 = 1 - (|H0(w)|^2 + |H0(w + pi)|^2) / 2.
Bank tight_frame(Polynomial lowpass, const Polynomial& complement);

}  // namespace wavebank
