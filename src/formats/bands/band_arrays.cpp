#include "formats/bands/band_arrays.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <string>

namespace wavebank {
namespace {

// As in a3, d2_1 and d1_re, or the path of a packet such as aad.
bool is_band_name(const std::string& name) {
  const std::size_t end = std::min(name.find('_'), name.size());
  return name.find_first_not_of("ad") == name.npos ||
         (end > 1 && name.find_first_of("ad") == 0 &&
          std::min(name.find_first_not_of("0123456789", 1), name.size()) == end);
}

Metadata metadata_of_arrays(const NamedArrays& arrays, const Description& description) {
  const std::string& file = arrays.file_name();
  if (const auto meta = arrays.find("meta")) {
    const auto text = arrays.text(*meta);
    if (!text) fail("{}: its meta array is not one text; keep it as it was loaded", file);
    return parse_metadata(*text, file);
  }
  // The number of channels is that of the first band, which may be a row if there is only one.
  const Metadata mono = described(description, arrays.names(), 1, file);
  const auto first = arrays.find(mono.bands()[0].name);
  if (!first) return mono;
  const NamedArray& array = arrays.all()[*first];
  const auto& shape = array.header.shape;
  const bool is_row = array.extents() == std::vector{mono.band_length(0)};
  return described(description, arrays.names(), shape.size() == 2 && !is_row ? shape[1] : 1, file);
}

void check_band_array(const NamedArray& array, const Metadata& metadata, std::size_t band,
                      const std::string& file) {
  array.header.require_real(fmt::format("{}: band {}", file, array.name));
  const auto& shape = array.header.shape;
  // SciPy saves a vector as a row, and can drop dimensions of one.
  const NamedArray expected{.header = {.shape = {metadata.band_length(band), metadata.channels()}}};
  if (array.extents() == expected.extents()) return;
  if (shape.empty() || shape.size() > 2) {
    fail("{}: band {} has shape {}; keep each band's shape", file, array.name,
         array.header.shape_text());
  }
  check_band_shape(metadata, band, shape[0], shape.size() == 2 ? shape[1] : 1, file);
}

}  // namespace

bool arrays_are_bands(const NamedArrays& arrays) {
  const auto names = arrays.names();
  if (const auto meta = arrays.find("meta")) {
    const std::string text = arrays.text(*meta).value_or("");
    if (text.find("\"transform\"") != text.npos && text.find("\"format\"") != text.npos)
      return true;
  }
  const auto any_starts = [&](char letter) {
    return std::ranges::any_of(names, [&](const auto& name) { return name.starts_with(letter); });
  };
  return any_starts('a') && any_starts('d') && std::ranges::all_of(names, [](const auto& name) {
           return name == "meta" || is_band_name(name);
         });
}

BandArrays find_band_arrays(const NamedArrays& arrays, const BandReadOptions& options) {
  const std::string& file = arrays.file_name();
  BandArrays bands{metadata_of_arrays(arrays, options.description)};
  std::map<std::string_view, std::size_t> unused;
  for (std::size_t i = 0; i < arrays.all().size(); ++i) unused[arrays.all()[i].name] = i;
  unused.erase("meta");
  for (const Band& band : bands.metadata.bands()) {
    const auto entry = unused.extract(band.name);
    if (!entry) fail("{}: band {} is missing; put it back, as zeros if need be", file, band.name);
    check_band_array(arrays.all()[entry.mapped()], bands.metadata, bands.indices.size(), file);
    bands.indices.push_back(entry.mapped());
  }
  for (const auto& [name, index] : unused) {
    options.warn(
        fmt::format("{}: left out the array '{}', which is no band of this transform", file, name));
  }
  return bands;
}

std::unique_ptr<BandReader> spool_band_arrays(const NamedArrays& arrays, const BandArrays& bands) {
  auto spool = std::make_unique<BandSpool>(bands.metadata, arrays.file_name());
  for (std::size_t b = 0; b < bands.indices.size(); ++b) {
    const std::vector shape{bands.metadata.band_length(b),
                            std::uint64_t{bands.metadata.channels()}};
    spool->put(b, *arrays.read_as(bands.indices[b], shape), arrays.file_name(), ReadOptions().warn);
  }
  return spool;
}

}  // namespace wavebank
