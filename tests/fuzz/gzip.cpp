#include "formats/archives/gzip.hpp"

#include "target.hpp"

namespace wavebank {

FUZZ_TARGET(gzip, std::string_view bytes) {
  Input input = Input::from_bytes(bytes, "fuzz");
  unpack_if_gzip(input);
}

}  // namespace wavebank
