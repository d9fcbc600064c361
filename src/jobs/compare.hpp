#pragma once

#include <memory>

#include "base/job_control.hpp"
#include "formats/bands/bands.hpp"

namespace wavebank {

// Inverts the bands and throws CheckFailed, naming the worst sample, unless they give the signal
// again: PCM to the same step, and other samples to rounding in the bands' precision. Returns the
// largest error.
double compare_inverse(std::unique_ptr<BandReader> bands, SignalReader& signal,
                       const std::string& file, const JobControl& control);

}  // namespace wavebank
