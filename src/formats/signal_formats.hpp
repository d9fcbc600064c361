#pragma once

#include <memory>
#include <string>
#include <vector>

#include "formats/signal.hpp"
#include "io/input.hpp"
#include "io/output.hpp"

namespace wavebank {

// The kinds that can be written.
inline const std::vector<std::string> signal_kinds{"wav", "flac", "aiff", "csv", "npy", "raw"};

// Reads a signal of any kind, told by its content unless the options name one.
std::unique_ptr<SignalReader> open_signal(Input input, const ReadOptions& options);

// The kind that a file name's extension stands for, or "".
std::string signal_kind_of(std::string_view extension);

// The kind to write for a signal that came as `original`: itself, or WAV for any audio.
std::string default_signal_kind(const std::string& original);

// Writes a signal as `info.kind`, in `info.sample_format` or the nearest that the kind holds.
std::unique_ptr<SignalWriter> write_signal(Output& output, SignalInfo info, const Warn& warn);

}  // namespace wavebank
