#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

namespace wavebank::plot {

// A PNG as a data URI, for an SVG to hold. Each pixel, row by row from the top, is an index into a
// palette of at most 256 colours, given as 0xRRGGBB.
std::string png_data_uri(std::size_t columns, std::span<const unsigned char> pixels,
                         std::span<const std::uint32_t> palette);

}  // namespace wavebank::plot
