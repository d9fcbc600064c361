#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "formats/arrays/named_arrays.hpp"
#include "formats/bands/bands.hpp"
#include "formats/bands/description.hpp"

// Bands in a file of named arrays: one array for each band, and the metadata as the text `meta`.
namespace wavebank {

// The name of a listed axis in a .mat, where `axis` would hide a function. It is a matrix of bytes
// with a column for each record, which every program saves again unchanged. In an .npz it is
// `axis`, a vector of texts.
inline constexpr std::string_view mat_axis_name = "meta_axis";

// Whether the arrays are bands and not a signal: they have our metadata, or only the names of
// bands.
bool arrays_are_bands(const NamedArrays& arrays);

struct BandArrays {
  Metadata metadata;
  std::vector<std::size_t> indices;  // of each band's array
};

// Reads any listed axis, checks that every band is there and has its shape, and warns of arrays
// that are left over.
BandArrays find_band_arrays(const NamedArrays& arrays, const BandReadOptions& options);

// Copies the bands to a temporary file.
std::unique_ptr<BandReader> spool_band_arrays(const NamedArrays& arrays, const BandArrays& bands);

}  // namespace wavebank
