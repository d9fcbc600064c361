#pragma once

#include <string>

#include "cli/arguments.hpp"
#include "formats/band_output.hpp"

// The options for reading and writing bands, each beside the function that reads it.
namespace wavebank {

OptionGroup band_input_options();
BandReadOptions chosen_band_read_options(const Arguments& arguments);

OptionGroup band_output_options();
// What --to says of bands, or "".
std::string chosen_band_kind(const Arguments& arguments);
// Of each output in a batch: "/" for a folder.
std::string band_extension(const std::string& kind);

}  // namespace wavebank
