#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/job_control.hpp"
#include "formats/bands/metadata.hpp"

namespace wavebank {

// Transforms a signal, multiplies each band by its gain, inverts the bands and finishes the writer.
// Samples leave as they are ready, unless the transform wraps around or reaches very far: then the
// bands wait in a temporary file. Returns the signal's length.
std::uint64_t run_bandfilter(SignalReader& signal, const Metadata& metadata,
                             const std::vector<double>& gains, SignalWriter& writer,
                             const std::string& file, const JobControl& control);

}  // namespace wavebank
