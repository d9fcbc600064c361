// Reads any bytes as a table of bands, and writes what was read.
#include "formats/bands/band_table.hpp"

#include <cstddef>
#include <cstdint>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {  // NOLINT
  using namespace wavebank;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  is_band_table(text);
  try {
    const auto bands = read_band_table(Input::from_bytes(text, "fuzz.csv"), {}, [](auto&) {});
    write_band_table(File::temporary(), *bands, 1);
  } catch (const Error&) {
    return 0;  // a refusal is a right answer
  }
  return 0;
}
