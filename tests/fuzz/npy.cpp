#include "formats/signal_formats.hpp"
#include "target.hpp"

namespace wavebank {

FUZZ_TARGET(npy, std::string_view bytes) {
  read_through(*open_signal(Input::from_bytes(bytes, "fuzz"),
                            {.kind = "npy", .missing = Missing::interpolate}));
}

}  // namespace wavebank
