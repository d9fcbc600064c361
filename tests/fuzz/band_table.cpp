#include "formats/bands/band_table.hpp"

#include "target.hpp"

namespace wavebank {

// Reads any bytes as a table of bands, and writes what was read.
FUZZ_TARGET(band_table, std::string_view bytes) {
  Input input = Input::from_bytes(bytes, "fuzz.csv");
  is_band_table(input);
  write_band_table(File::temporary(), *stored(read_band_table(std::move(input), {})), {});
}

}  // namespace wavebank
