#pragma once

#include <memory>

#include "formats/signal.hpp"
#include "io/input.hpp"

namespace wavebank {

// Reads delimited text to its end, in constant memory, so that length and rate are known at once.
// Unless `options.missing` is `error`, a missing value is handed on as NaN.
std::unique_ptr<SignalReader> read_text(Input input, const ReadOptions& options);

// One header row, then the shortest digits that read back exactly, with the time column first if
// there is one. `out` may be a pipe, and must outlive the writer.
std::unique_ptr<SignalWriter> write_text(const File& out, const SignalInfo& info,
                                         char delimiter = ',');

}  // namespace wavebank
