#pragma once

#include <functional>

#include "base/job_control.hpp"
#include "formats/bands/bands.hpp"

namespace wavebank {

// Signal to bands in one pass, finishing the writer, and returns the signal's length. Throws if a
// coefficient overflows, naming `file`.
std::uint64_t run_forward(SignalReader& signal, const Metadata& metadata, BandWriter& writer,
                          const std::string& file, const JobControl& control);

// Bands to bands in one pass, finishing the writer. `change` may run on several blocks at once.
void copy_bands(BandReader& bands, const std::function<void(BandBlock&)>& change,
                BandWriter& writer, const JobControl& control);

}  // namespace wavebank
