#pragma once

#include <memory>

#include "formats/signal.hpp"
#include "io/input.hpp"
#include "io/output.hpp"

// The functions that the table of signal formats names for audio and raw samples.
namespace wavebank {

bool has_wav_signature(Input& input);

// Audio in any container, told by its content.
std::unique_ptr<SignalReader> read_audio(Input input, const ReadOptions& options);
// As `info.kind`, at the nearest rate and sample format that it holds.
std::unique_ptr<SignalWriter> write_audio(Output& output, const SignalInfo& info, const Warn& warn);

std::unique_ptr<SignalReader> read_raw(Input input, const ReadOptions& options);
std::unique_ptr<SignalWriter> write_raw(Output& output, const SignalInfo& info, const Warn& warn);

}  // namespace wavebank
