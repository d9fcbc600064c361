#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/signal.hpp"
#include "io/input.hpp"

// Physiological recordings: labelled signals, each with its own rate and its own scale from stored
// integers to physical units.
namespace wavebank {

// EDF and EDF+, and BDF and BDF+ with their 24-bit samples.
bool is_edf(Input& input);
std::unique_ptr<SignalReader> read_edf(Input input, const ReadOptions& options);

// The input is the header of a WFDB record. The files that it names are in the same folder.
bool is_wfdb(Input& input);
std::unique_ptr<SignalReader> read_wfdb(Input input, const ReadOptions& options);
// The paths of those files, if `path` is such a header; else none.
std::vector<std::string> wfdb_signal_files(const std::string& path);

// What the two readers share:

struct RecordedSignal {
  std::string label;
  double rate_hz;
};

// Returns the indices of the signals that --columns names, or else of all, and sets the channels,
// the rate and the time column of `info`. Throws if they differ in rate, with a list of them.
std::vector<std::size_t> choose_recorded_signals(const std::vector<RecordedSignal>& signals,
                                                 const std::string& file,
                                                 const ReadOptions& options, SignalInfo& info);

// The two's complement number in the low bits.
inline std::int64_t sign_extended(std::uint64_t bits, std::size_t count) {
  return static_cast<std::int64_t>(bits << (64 - count)) >> (64 - count);
}

}  // namespace wavebank
