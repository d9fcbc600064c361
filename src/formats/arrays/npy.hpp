#pragma once

#include <memory>

#include "formats/arrays/npy_header.hpp"
#include "formats/signal.hpp"
#include "io/input.hpp"
#include "io/output.hpp"

namespace wavebank {

bool is_npy(Input& input);

// An array of shape (n,) or (n, channels), of any real type, byte order and memory order. Integers
// keep their values: only audio is scaled.
std::unique_ptr<SignalReader> read_npy(Input input, const ReadOptions& options);

// The same for items that start at the input's position, as `header` describes them. Its rows are
// the samples, whatever their number. The input must be seekable.
std::unique_ptr<SignalReader> read_array(Input items, NpyHeader header);

// As f32 if that is the signal's sample format, else as f64.
std::unique_ptr<SignalWriter> write_npy(Output& output, const SignalInfo& info, const Warn& warn);

}  // namespace wavebank
