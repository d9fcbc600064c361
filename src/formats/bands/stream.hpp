#pragma once

#include <memory>

#include "formats/bands/bands.hpp"
#include "formats/bands/description.hpp"
#include "io/input.hpp"

namespace wavebank {

// The band stream, .wbs: checksummed frames for pipes. wavebank-formats(5) specifies it.

bool is_stream(Input& input);

std::unique_ptr<BandWriter> write_stream(const File& out, const Metadata& metadata);

// Hands on each block as soon as it has come whole.
std::unique_ptr<BandReader> read_stream(Input input, const BandReadOptions& options);

}  // namespace wavebank
