#pragma once

#include <memory>

#include "formats/signal.hpp"
#include "io/input.hpp"
#include "io/output.hpp"

namespace wavebank {

// Whether the start of the input could be text, in any encoding.
bool looks_like_text(Input& input);

// Reads delimited text to its end, in constant memory, so that length and rate are known at once.
// Unless `options.missing` is `error`, a missing value is handed on as NaN.
std::unique_ptr<SignalReader> read_text(Input input, const ReadOptions& options);

// One header row, then the shortest digits that read back exactly, with the time column first if
// there is one. `out` may be a pipe, and must outlive the writer.
std::unique_ptr<SignalWriter> write_text(const File& out, const SignalInfo& info,
                                         char delimiter = ',');
// The same, with tabs if the output is named .tsv.
std::unique_ptr<SignalWriter> write_table(Output& output, const SignalInfo& info, const Warn& warn);

}  // namespace wavebank
