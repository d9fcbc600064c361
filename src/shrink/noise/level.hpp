#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "shrink/noise/noise.hpp"
#include "shrink/noise/spectrogram.hpp"

namespace wavebank {

// The level of the noise in each row. Bursts are taken for signal and passed over, while fades,
// padding and slow swings are followed.
std::vector<double> row_levels(const Cells& cells, const Drift& drift);

// The level at `count` places that are `step` samples apart, from `first`. It does not depend on
// how a signal is divided between calls.
std::vector<double> noise_levels(const Channel& channel, const Noise& noise, std::int64_t first,
                                 std::size_t step, std::size_t count);

}  // namespace wavebank
