#pragma once

#include <memory>

#include "base/job_control.hpp"
#include "formats/bands/bands.hpp"

namespace wavebank {

// The reader as run_inverse needs it: a stream stays one if it can be inverted as it arrives, in
// little memory, and is otherwise spooled. Its length is then known if it can be.
std::unique_ptr<BandReader> invertible(std::unique_ptr<BandReader> bands);

// Bands to signal, finishing the writer.
void run_inverse(BandReader& bands, SignalWriter& writer, const JobControl& control);

// Bands to the parts of a multiresolution analysis, which `parts` describes, finishing the writer.
void run_parts(const BandStore& bands, const Metadata& parts, BandWriter& writer,
               const JobControl& control);

}  // namespace wavebank
