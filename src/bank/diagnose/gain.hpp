#pragma once

#include <cstddef>
#include <optional>

#include "bank/diagnose/diagnosis.hpp"
#include "bank/draft.hpp"

namespace wavebank {

// The repair for a gain that ought to be 1, which applies to the channel given or else to all.
Finding gain_finding(const Draft& draft, double gain, std::optional<std::size_t> channel = {});

// The power of sqrt(2) that a measured gain stands for, if the errors of the draft's taps can
// account for the difference; else the gain itself. `error` is what remains with that gain undone.
double conventional_gain(const Draft& draft, double gain, double error);

}  // namespace wavebank
