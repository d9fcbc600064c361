#pragma once

#include <cstdint>
#include <functional>
#include <optional>

namespace wavebank {

// How a job may run, and who watches it.
struct Work {
  std::size_t threads = 1;
  // Told in order how many samples are done, and of how many if that is known.
  std::function<void(std::uint64_t done, std::optional<std::uint64_t> total)> progress =
      [](std::uint64_t, std::optional<std::uint64_t>) {};
};

}  // namespace wavebank
