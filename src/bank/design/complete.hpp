#pragma once

#include <wavebank/bank.hpp>

// Whole banks from their lowpass filters. Each function throws CheckFailed if there is no such
// bank, with the condition that fails and by how much.
namespace wavebank {

struct Completion {
  Bank bank;
  double scale = 1;   // the factor by which the first lowpass was multiplied
  double change = 0;  // the furthest that a tap then moved, if the taps were rounded
};

// The orthogonal bank whose synthesis lowpass is `scaling`, brought to an energy of 1.
Completion complete_orthogonal(const Filter& scaling);

// The biorthogonal bank of two lowpass filters. The first is brought to a sum of sqrt(2).
Completion complete_biorthogonal(const Filter& analysis, const Filter& synthesis);

// The three-channel tight frame of an analysis lowpass, brought to a sum of sqrt(2) if that allows
// one.
Completion complete_tight_frame(const Filter& lowpass);

}  // namespace wavebank
