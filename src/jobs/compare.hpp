#pragma once

#include <memory>

#include "formats/bands/bands.hpp"
#include "jobs/work.hpp"

namespace wavebank {

// Inverts the bands and throws CheckFailed, naming the worst sample, unless they give the signal
// again: PCM to the same step, and other samples to rounding in the bands' precision.
void compare_inverse(std::unique_ptr<BandReader> bands, SignalReader& signal,
                     const std::string& file, const Work& work);

}  // namespace wavebank
