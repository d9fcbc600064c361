#pragma once

#include <memory>
#include <string_view>

#include "formats/bands/bands.hpp"
#include "io/input.hpp"

namespace wavebank {

// The band stream, .wbs: checksummed frames for pipes. wavebank-formats(5) specifies it.

inline constexpr std::string_view stream_magic = "\x89WBS\r\n\x1A\n";

std::unique_ptr<BandWriter> write_stream(const File& out, const Metadata& metadata);

// Hands on each block as soon as it has come whole.
std::unique_ptr<BandReader> read_stream(Input input);

}  // namespace wavebank
