#include "formats/arrays/npz_arrays.hpp"
#include "target.hpp"

namespace wavebank {

FUZZ_TARGET(npz_signal, std::string_view bytes) {
  read_through(*read_npz_signal(Input::from_bytes(bytes, "fuzz"), {}));
}

}  // namespace wavebank
