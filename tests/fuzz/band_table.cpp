#include "formats/bands/band_table.hpp"

#include "target.hpp"

// Reads any bytes as a table of bands, and writes what was read.
void parse(std::string_view bytes) {
  using namespace wavebank;
  Input input = Input::from_bytes(bytes, "fuzz.csv");
  is_band_table(input);
  write_band_table(File::temporary(), *stored(read_band_table(std::move(input), {})), 1);
}
