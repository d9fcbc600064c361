#pragma once

#include <memory>

#include "base/job_control.hpp"
#include "formats/bands/bands.hpp"
#include "formats/bands/description.hpp"
#include "io/input.hpp"

// Bands as one table: the metadata in # lines (see table_metadata.hpp), the header
// band,index,time and the name of each channel, then a row per coefficient, band after band.
namespace wavebank {

// Goes by the first 512 bytes, in any encoding.
bool is_band_table(Input& input);

// `out` may be a pipe.
void write_band_table(const File& out, const BandStore& bands, const JobControl& control);

// Takes any delimiter, decimal mark and encoding, and rows and columns in any order. The time is
// not read. Every coefficient must stand exactly once. A table without its # lines needs a
// description.
std::unique_ptr<BandReader> read_band_table(Input input, const BandReadOptions& options);

}  // namespace wavebank
