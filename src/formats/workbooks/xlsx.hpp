#pragma once

#include <memory>

#include "formats/signal.hpp"
#include "io/input.hpp"

namespace wavebank {

bool is_xlsx(Input& input);

// Streams one sheet into delimited text and reads that, so every rule for text serves a sheet too.
// Each row becomes the line of the same number, so messages name the sheet's own rows.
std::unique_ptr<SignalReader> read_xlsx(Input input, const ReadOptions& options);

}  // namespace wavebank
