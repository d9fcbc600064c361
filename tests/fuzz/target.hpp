#pragma once

#include <cstdint>
#include <cstdlib>
#include <memory>
#include <string_view>
#include <utility>

#include "formats/bands/bands.hpp"
#include "io/input.hpp"
#include "jobs/inverse.hpp"

// Each fuzz target defines this. It may throw Error, and must do nothing worse.
void parse(std::string_view bytes);

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  parse({reinterpret_cast<const char*>(data), size});
  return 0;
} catch (const wavebank::Error&) {
  return 0;
}

namespace wavebank {

// A signal that is accepted must be as long as it says.
inline void read_through(SignalReader& signal) {
  std::uint64_t length = 0;
  for (Frames frames; signal.read(frames, 64) > 0;) length += frame_count(frames);
  if (length != signal.info().length) std::abort();
}

// Bands that are accepted must invert to the length that they state.
inline void invert_through(std::unique_ptr<BandReader> bands) {
  struct Counter final : SignalWriter {
    void write(const Frames& frames) override { length += frame_count(frames); }
    void finish() override {}
    std::uint64_t length = 0;
  } counter;
  bands = invertible(std::move(bands));
  run_inverse(*bands, counter, {});
  if (counter.length != bands->metadata().signal.length) std::abort();
}

}  // namespace wavebank
