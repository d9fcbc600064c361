#include "formats/signal_formats.hpp"
#include "target.hpp"

void parse(std::string_view bytes) {
  using namespace wavebank;
  read_through(*open_signal(Input::from_bytes(bytes, "fuzz"),
                            {.kind = "npy", .missing = Missing::interpolate}));
}
