#pragma once

#include <functional>

#include "base/job_control.hpp"
#include "formats/bands/bands.hpp"

namespace wavebank {

// Transforms a signal in one pass, finishes the writer, and returns the signal's length. Throws if
// a coefficient overflows, naming `file`.
std::uint64_t run_forward(SignalReader& signal, const Metadata& metadata, BandWriter& writer,
                          const std::string& file, const JobControl& control);

// Copies bands in one pass, changing each block on the way, and finishes the writer. `change` may
// run on several blocks at once.
void copy_bands(BandReader& bands, const std::function<void(BandBlock&)>& change,
                BandWriter& writer, const JobControl& control);

}  // namespace wavebank
