#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "formats/signal.hpp"

namespace wavebank {

// A writer that takes new samples for the `replaced` channels of `original`, and hands them to
// `out` together with the old samples of its other channels.
std::unique_ptr<SignalWriter> keep_other_channels(std::unique_ptr<SignalReader> original,
                                                  std::vector<std::size_t> replaced,
                                                  std::unique_ptr<SignalWriter> out);

}  // namespace wavebank
