#pragma once

#include <memory>

#include "base/job_control.hpp"
#include "formats/bands/bands.hpp"

namespace wavebank {

// Prepares bands for run_inverse. A stream that can be inverted as it arrives is returned as it is.
// Any other is first copied to a temporary file, after which its length is known.
std::unique_ptr<BandReader> invertible(std::unique_ptr<BandReader> bands);

// Inverts the bands, and finishes the writer.
void run_inverse(BandReader& bands, SignalWriter& writer, const JobControl& control);

// Inverts each band by itself, and finishes the writer. `parts` describes the result, which is a
// multiresolution analysis.
void run_parts(const BandStore& bands, const Metadata& parts, BandWriter& writer,
               const JobControl& control);

}  // namespace wavebank
