#pragma once

#include <memory>

#include "formats/signal.hpp"
#include "io/output.hpp"

namespace wavebank {

// AIFF, or AIFF-C for floating-point and companded samples. The rate must be whole. The header is
// our own because libsndfile counts the byte that pads a chunk as one more sample.
std::unique_ptr<SignalWriter> write_aiff(Output& output, const SignalInfo& info, const Warn& warn);

}  // namespace wavebank
