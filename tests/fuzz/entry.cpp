#include "target.hpp"

// Gives the bytes to the target that the variable FUZZ_TARGET names.
// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  const char* name = std::getenv("FUZZ_TARGET");
  wavebank::fuzz_targets().at(name != nullptr ? name
                                              : "")({reinterpret_cast<const char*>(data), size});
  return 0;
} catch (const wavebank::Error&) {
  return 0;
}
