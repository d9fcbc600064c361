#include "formats/bands/band_arrays.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <string>

#include "formats/tables/time/listed_axis.hpp"
#include "io/encoding.hpp"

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
  Metadata mono = described(description, arrays.names(), 1, file);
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

void read_axis_texts(const NamedArrays& arrays, std::size_t index, ListedAxis& axis) {
  const NpyHeader& header = arrays.all()[index].header;
  Input items = arrays.items(index);
  std::string block(block_values / header.width * header.width, '\0');
  while (const std::size_t size = items.read(block)) {
    for (std::size_t at = 0; at < size; at += header.width) {
      std::string record = block.substr(at, header.width);
      if (header.type == 'U')
        record = utf8_from(header.big_endian ? "UTF-32BE" : "UTF-32LE", record);
      axis.put(axis.rows(), record.substr(0, record.find('\0')), arrays.file_name());
    }
  }
}

void read_axis_bytes(const NamedArrays& arrays, std::size_t index, std::uint64_t rows,
                     ListedAxis& axis) {
  const auto bytes = arrays.read_as(index, {axis.width(), rows}, true);
  std::string record(axis.width(), '\0');
  for (Frames frames; bytes->read(frames, block_values / axis.width()) > 0;) {
    for (std::size_t row = 0; row < frame_count(frames); ++row) {
      for (std::size_t i = 0; i < record.size(); ++i) {
        const double code = frames[i][row];
        record[i] = static_cast<char>(code >= 0 && code <= 255 ? static_cast<int>(code) : 1);
      }
      axis.append(record, record.size(), arrays.file_name());  // which refuses a control code
    }
  }
}

void read_axis_array(const NamedArrays& arrays, std::size_t index, std::uint64_t rows,
                     ListedAxis& axis) {
  const NamedArray& array = arrays.all()[index];
  const NpyHeader& header = array.header;
  const NamedArray as_bytes{.header = {.shape = {axis.width(), rows}}};
  if (header.is_text() && header.shape.size() == 1 && header.width > 0 &&
      header.width <= 4 * ListedAxis::most_width) {
    read_axis_texts(arrays, index, axis);
  } else if (header.is_real() && array.extents() == as_bytes.extents()) {
    read_axis_bytes(arrays, index, rows, axis);
  } else {
    fail("{}: its array '{}' has another type or shape than the axis had; keep it as it was loaded",
         arrays.file_name(), array.name);
  }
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
  if (ListedAxis* axis = listed_axis(bands.metadata.signal)) {
    const auto entry = unused.extract(unused.contains("axis") ? "axis" : mat_axis_name);
    if (entry) read_axis_array(arrays, entry.mapped(), *bands.metadata.signal.length, *axis);
    finish_listed_axis(bands.metadata.signal, file, options.warn);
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
