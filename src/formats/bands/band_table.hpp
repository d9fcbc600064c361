#pragma once

#include <memory>
#include <string_view>

#include "formats/bands/bands.hpp"
#include "formats/bands/description.hpp"
#include "formats/io/input.hpp"

namespace wavebank {

// Whether text that starts so (its first 512 bytes, in any encoding) is a table of bands.
bool is_band_table(std::string_view start);

// `out` may be a pipe.
void write_band_table(const File& out, const BandStore& bands);

std::unique_ptr<BandStore> read_band_table(Input input, const Description& description,
                                           const Warn& warn);

}  // namespace wavebank
