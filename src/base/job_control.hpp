#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>

namespace wavebank {

// How many threads a job may use, and where it reports its progress.
struct JobControl {
  std::size_t threads = 1;
  // Called in order with the number of samples done, and their total if that is known.
  std::function<void(std::uint64_t done, std::optional<std::uint64_t> total)> progress =
      [](std::uint64_t, std::optional<std::uint64_t>) {};

  // The control for a part of the job that takes its progress from one fraction to another. The
  // part counts from 0 to its own total, and the user sees one bar. Parts may be divided again.
  JobControl part(double from, double to) const {
    return {threads, [from, to, whole = progress](std::uint64_t done, auto total) {
              whole(std::llround(from * total.value_or(0) + (to - from) * done), total);
            }};
  }

  // The same for pass `number`, counted from 1, of `count` passes that take about equally long.
  JobControl pass(int number, int count) const {
    return part((number - 1.0) / count, 1.0 * number / count);
  }
};

}  // namespace wavebank
