#include "formats/arrays/npz_arrays.hpp"
#include "target.hpp"

void parse(std::string_view bytes) {
  using namespace wavebank;
  read_through(*read_npz_signal(Input::from_bytes(bytes, "fuzz"), {}));
}
