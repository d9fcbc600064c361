#pragma once

#include <cstddef>
#include <vector>

#include <wavebank/verify.hpp>

#include "bank/draft.hpp"

namespace wavebank {

// A Verification at any decimation. Its `alias` is the total of the alias terms.
struct Proof : Verification {
  std::vector<double> alias_terms;
  // The largest error that some signal within [-1, 1] really meets. At most the error bound.
  double worst_error = 0;
};

// The delay that a proof holds the draft to. The transforms need L - 1. They never run a bank that
// decimates by more than 2, so such a bank may have any delay.
std::size_t required_delay(const Draft& draft);

Proof prove(const Draft& draft, double tolerance = default_tolerance);

}  // namespace wavebank
