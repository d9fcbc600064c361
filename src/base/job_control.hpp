#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>

namespace wavebank {

// How a job may run, and who watches it.
struct JobControl {
  std::size_t threads = 1;
  // Told in order how many samples are done, and of how many if that is known.
  std::function<void(std::uint64_t done, std::optional<std::uint64_t> total)> progress =
      [](std::uint64_t, std::optional<std::uint64_t>) {};

  // The same for a pass that takes a job from one share of its time to another.
  void progress_of_pass(double from, double to, std::uint64_t done,
                        std::optional<std::uint64_t> total) const {
    progress(total ? std::llround(from * *total + (to - from) * done) : done, total);
  }
};

}  // namespace wavebank
