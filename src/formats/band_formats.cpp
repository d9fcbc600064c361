#include "formats/band_formats.hpp"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "base/words.hpp"
#include "formats/archives/gzip.hpp"
#include "formats/audio/audio.hpp"
#include "formats/bands/band_folder.hpp"
#include "formats/bands/band_table.hpp"
#include "formats/bands/npz.hpp"
#include "formats/bands/stream.hpp"
#include "formats/matlab/mat.hpp"
#include "formats/signal_formats.hpp"
#include "formats/unread_formats.hpp"

namespace wavebank {
namespace {

std::unique_ptr<BandReader> as_described(std::unique_ptr<BandReader> reader,
                                         const BandReadOptions& options) {
  check_agreement(options.description, reader->metadata(), reader->name());
  if (options.description.filter) reader->metadata().recipe.warn_unless_invertible(options.warn);
  if (options.rate_hz) reader->set_rate(*options.rate_hz);
  return reader;
}

const BandFormat* recognised_band_format(Input& input) {
  if (has_wav_signature(input)) return nullptr;  // it may be live, so do not wait for more of it
  for (const BandFormat& format : band_formats()) {
    if (format.recognises(input)) return &format;
  }
  return nullptr;
}

}  // namespace

std::span<const BandFormat> band_formats() {
  // clang-format off
  static const std::vector<BandFormat> table{
      {.name = "npz", .extensions = {"npz"}, .recognises = is_npz, .holds_bands = npz_holds_bands,
       .read = read_npz, .write_blocks = write_npz, .seeks = true},
      {.name = "stream", .extensions = {"wbs"}, .recognises = is_stream, .read = read_stream,
       .write_blocks = write_stream, .streams = true},
      {.name = "csv", .extensions = {"csv", "txt"}, .recognises = is_band_table,
       .read = read_band_table, .write_whole = write_band_table, .is_text = true},
      {.name = "mat", .extensions = {"mat"}, .recognises = is_mat, .holds_bands = mat_holds_bands,
       .read = read_mat_bands, .write_blocks = write_mat_bands, .seeks = true},
  };
  // clang-format on
  return table;
}

const BandFormat* find_band_format(std::string_view word) {
  for (const BandFormat& format : band_formats()) {
    if (format.name == word || std::ranges::count(format.extensions, word) > 0) return &format;
  }
  return nullptr;
}

std::vector<std::string> band_kinds() {
  std::vector<std::string> kinds(band_formats().size());
  std::ranges::transform(band_formats(), kinds.begin(), &BandFormat::name);
  return kinds;
}

std::string band_extensions() {
  std::vector<std::string> extensions;
  for (const BandFormat& format : band_formats()) extensions.push_back(format.extensions[0]);
  return alternatives(extensions, ".");
}

std::vector<std::string> band_folder_kinds() {
  std::vector<std::string> kinds = writable_signal_kinds();
  std::erase_if(kinds, [](const auto& kind) { return !signal_format(kind).holds_a_band; });
  return kinds;
}

const BandFormat* band_format_of(Input& input) {
  unpack_if_gzip(input);
  const BandFormat* format = recognised_band_format(input);
  const bool is_signal =
      format != nullptr && format->holds_bands != nullptr && !format->holds_bands(input);
  return is_signal ? nullptr : format;
}

std::unique_ptr<BandReader> open_bands(Input input, const BandReadOptions& options) {
  unpack_if_gzip(input);
  if (input.peek(1).empty()) fail("{}: is empty; it should hold bands", input.name());
  const BandFormat* format =
      options.kind.empty() ? recognised_band_format(input) : find_band_format(options.kind);
  if (format == nullptr) {
    if (!is_zip(input)) refuse_unread_format(input);
    fail("{}: does not hold bands; {}", input.name(),
         input.name().ends_with("meta.json") ? "name its folder"
                                             : "make them first, as with wavebank dwt");
  }
  return as_described(format->read(std::move(input), options), options);
}

std::unique_ptr<BandReader> open_bands(const std::string& path, const BandReadOptions& options) {
  std::error_code ignored;
  if (path == "-" || !std::filesystem::is_directory(path, ignored)) {
    return open_bands(Input::open(path), options);
  }
  return as_described(read_band_folder(path, options.description, options.warn), options);
}

}  // namespace wavebank
