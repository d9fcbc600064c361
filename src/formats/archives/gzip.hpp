#pragma once

#include <filesystem>

#include "io/input.hpp"

namespace wavebank {

// If the input is gzip, replaces it by what it holds, under the same name. That goes to a temporary
// file, so the checksum has passed before any of it is used.
void unpack_if_gzip(Input& input);

// x.csv for x.csv.gz, and any other path as it is.
std::filesystem::path without_gz(std::filesystem::path path);

}  // namespace wavebank
