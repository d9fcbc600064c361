#include "formats/band_formats.hpp"
#include "formats/filters/load.hpp"
#include "target.hpp"

namespace wavebank {

FUZZ_TARGET(npz, std::string_view bytes) {
  static const Description haar{load_filter_set("haar"), Mode::periodization, 8};
  const bool has_metadata = bytes.find("meta.npy") != std::string_view::npos;
  invert_through(
      open_bands(Input::from_bytes(bytes, "fuzz"), {"npz", has_metadata ? Description() : haar}));
}

}  // namespace wavebank
