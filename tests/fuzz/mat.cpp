// The check of a MATLAB file's sizes, and then matio on whatever that lets through. Version 7.3 is
// left out, since it is all HDF5's.
#include "formats/matlab/mat.hpp"

#include "target.hpp"

namespace wavebank {

FUZZ_TARGET(mat, std::string_view bytes) {
  Input input = Input::from_bytes(bytes, "fuzz");
  if (is_hdf5_mat(input)) return;
  if (mat_holds_bands(input)) return invert_through(read_mat_bands(std::move(input), {}));
  read_through(*read_mat_signal(std::move(input), {}));
}

}  // namespace wavebank

// matio does not free what it has read of a function handle.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" const char* __lsan_default_suppressions() { return "leak:libmatio"; }
