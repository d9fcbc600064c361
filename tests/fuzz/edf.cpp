#include "formats/recordings/recording.hpp"
#include "target.hpp"

namespace wavebank {

FUZZ_TARGET(edf, std::string_view bytes) {
  ReadOptions options{.audio = {.allow_truncated = bytes.size() % 2 == 1}};
  if (bytes.size() % 3 == 0) options.columns = {"1"};
  read_through(*read_edf(Input::from_bytes(bytes, "fuzz"), options));
}

}  // namespace wavebank
