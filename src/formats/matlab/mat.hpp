#pragma once

#include <memory>

#include "formats/bands/bands.hpp"
#include "formats/bands/description.hpp"
#include "formats/matlab/framing.hpp"
#include "io/output.hpp"

// MATLAB files. Versions 4, 5 (compressed or not) and 7.3 are read, and version 5 is written.
namespace wavebank {

// By the rules of arrays/array_signal.hpp.
std::unique_ptr<SignalReader> read_mat_signal(Input input, const ReadOptions& options);
// As `x`, with a column for each channel, `fs` if the rate is known, and `t` if the axis is uneven.
std::unique_ptr<SignalWriter> write_mat_signal(Output& output, const SignalInfo& info,
                                               const Warn& warn);

// Whether a MATLAB file holds bands, and not a signal.
bool mat_holds_bands(Input& input);
// Also takes what MATLAB, Octave or SciPy make of such a file when they save it again.
std::unique_ptr<BandReader> read_mat_bands(Input input, const BandReadOptions& options);
// One variable for each band, and the metadata as the text `meta`. The signal's length must be
// known, and `out` seekable.
std::unique_ptr<BandWriter> write_mat_bands(const File& out, const Metadata& metadata);

}  // namespace wavebank
