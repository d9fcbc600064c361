#include "cli/signal_input.hpp"

#include "formats/bands/band_files.hpp"

namespace wavebank {

Input open_signal_input(const std::string& path, const ReadOptions& options) {
  Input input = Input::open(path);
  if (options.kind.empty() && !band_kind_of(input).empty()) {
    fail("{}: {}; invert bands with wavebank idwt, and save a signal as CSV, WAV or .npy",
         input.name(),
         band_kind_of(input) == "npz"
             ? "is a ZIP archive, such as bands or a spreadsheet, not a signal"
             : "holds bands, not a signal");
  }
  return input;
}

Input second_reading(const Input& input) { return {input.file().duplicate(), input.name()}; }

}  // namespace wavebank
