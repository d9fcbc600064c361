#pragma once

#include <cstdint>
#include <cstdlib>
#include <map>
#include <memory>
#include <string_view>
#include <utility>

#include "formats/bands/bands.hpp"
#include "io/input.hpp"
#include "jobs/inverse.hpp"

// Defines a target, which may throw Error and must do nothing worse. All are in one program, since
// a program for each would take minutes more to build.
#define FUZZ_TARGET(name, parameter)                                               \
  void fuzz_##name(std::string_view);                                              \
  const bool name##_is_listed = fuzz_targets().emplace(#name, fuzz_##name).second; \
  void fuzz_##name(parameter)

namespace wavebank {

inline auto& fuzz_targets() {
  static std::map<std::string_view, void (*)(std::string_view)> targets;
  return targets;
}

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
