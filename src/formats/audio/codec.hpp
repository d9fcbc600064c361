#pragma once

#include <memory>

#include "formats/signal.hpp"
#include "io/input.hpp"
#include "io/output.hpp"

namespace wavebank {

// Audio through libsndfile, which always gets a file that can seek: from a pipe it misreads several
// formats, and to one it writes them damaged.

std::unique_ptr<SignalReader> read_with_codec(Input input, const ReadOptions& options);

// `info.kind` is flac, aiff, or wav with companding. The rate must be whole.
std::unique_ptr<SignalWriter> write_with_codec(Output& output, const SignalInfo& info, Warn warn);

}  // namespace wavebank
