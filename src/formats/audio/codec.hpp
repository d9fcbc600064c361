#pragma once

#include <memory>

#include "formats/signal.hpp"
#include "io/input.hpp"
#include "io/output.hpp"

// Audio through libsndfile, which always gets a file that can seek: from a pipe it misreads several
// formats, and to one it writes them damaged.
namespace wavebank {

std::unique_ptr<SignalReader> read_with_codec(Input input, const ReadOptions& options);

// The rate must be whole, and the samples integers of at most 24 bits.
std::unique_ptr<SignalWriter> write_flac(Output& output, const SignalInfo& info, Warn warn);

}  // namespace wavebank
