#include "formats/bands/band_table.hpp"

namespace wavebank {

bool is_band_table(std::string_view /*start*/) { return false; }

void write_band_table(const File& out, const BandStore& /*bands*/) {
  fail("{}: band tables cannot be written yet", out.name());
}

std::unique_ptr<BandStore> read_band_table(Input input, const Description& /*description*/,
                                           const Warn& /*warn*/) {
  fail("{}: band tables cannot be read yet", input.name());
}

}  // namespace wavebank
