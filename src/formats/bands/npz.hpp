#pragma once

#include <memory>

#include "formats/arrays/npz_arrays.hpp"
#include "formats/bands/bands.hpp"
#include "formats/bands/description.hpp"
#include "io/input.hpp"

namespace wavebank {

// A NumPy archive: one array a band, and `meta`, a text array of no dimensions that holds the JSON.
// Several channels are stored in Fortran order, each in one run.

// Whether an archive holds bands, and not a signal.
bool npz_holds_bands(Input& input);

// The signal's length must be known, and `out` seekable.
std::unique_ptr<BandWriter> write_npz(const File& out, const Metadata& metadata);

// Also takes what NumPy makes of such a file: compressed, of other types, in either order.
std::unique_ptr<BandReader> read_npz(Input input, const BandReadOptions& options);

}  // namespace wavebank
