#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "base/job_control.hpp"
#include "formats/bands/bands.hpp"
#include "formats/bands/description.hpp"
#include "io/input.hpp"

namespace wavebank {

// One row of the table of formats that hold all bands in one file. Help, completion, --from, --to
// and messages read it. Bands may also be a folder of signal files: see bands/band_folder.hpp.
struct BandFormat {
  std::string name;
  std::vector<std::string> extensions;  // the first is the usual one
  bool (*recognises)(Input&);
  bool (*holds_bands)(Input&) = nullptr;  // of a file so recognised, if it may be a signal instead
  std::unique_ptr<BandReader> (*read)(Input, const BandReadOptions&);
  // A format is written either block by block as they are made, or at the end from a spool.
  std::unique_ptr<BandWriter> (*write_blocks)(const File&, const Metadata&) = nullptr;
  void (*write_whole)(const File&, const BandStore&, const JobControl&) = nullptr;
  bool seeks = false;    // its writer goes back and forth in the file
  bool streams = false;  // blocks leave at once, and the signal's length need not be known
  bool is_text = false;  // may go to a terminal
};

// The first is the default in a batch.
std::span<const BandFormat> band_formats();
// By its name or an extension; null if there is none.
const BandFormat* find_band_format(std::string_view word);
std::vector<std::string> band_kinds();
// ".npz, .csv or .wbs".
std::string band_extensions();
// The signal formats that a folder of bands may be written in.
std::vector<std::string> band_folder_kinds();

// Null if the input does not hold bands. A gzipped input is replaced by what it holds.
const BandFormat* band_format_of(Input& input);

std::unique_ptr<BandReader> open_bands(Input input, const BandReadOptions& options);
// A folder too.
std::unique_ptr<BandReader> open_bands(const std::string& path, const BandReadOptions& options);

}  // namespace wavebank
