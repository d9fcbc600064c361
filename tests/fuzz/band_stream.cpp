#include <string>

#include "formats/archives/checksum.hpp"
#include "formats/bands/stream.hpp"
#include "io/bytes.hpp"
#include "target.hpp"

namespace wavebank {

// Repairs the checksums first, or no change would get past them.
FUZZ_TARGET(band_stream, std::string_view bytes) {
  std::string repaired(bytes.substr(0, 12));
  const auto copy_checked = [&](std::uint64_t size) {
    const std::string_view part = bytes.substr(std::min(repaired.size(), bytes.size()), size);
    repaired += part;
    append_number(repaired, checksum(part), 4);
    return part;
  };
  while (repaired.size() < bytes.size()) copy_checked(number_at(copy_checked(12), 4, 8));
  invert_through(read_stream(Input::from_bytes(repaired, "fuzz"), {}));
}

}  // namespace wavebank
