#pragma once

#include <memory>
#include <string>

#include "formats/signal.hpp"

namespace wavebank {

// What every format has in common: --rate, --channels, --columns and --missing. The signal that
// comes out has at least one sample, and all its samples are finite.
std::unique_ptr<SignalReader> checked_reader(std::unique_ptr<SignalReader> source,
                                             const std::string& file, const ReadOptions& options);

}  // namespace wavebank
