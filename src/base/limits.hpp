#pragma once

#include <cstddef>
#include <cstdint>

namespace wavebank::limits {

// More than any disk holds, and little enough that byte counts stay within 64 bits.
inline constexpr std::uint64_t signal_length = std::uint64_t{1} << 60;
inline constexpr std::size_t signal_channels = 16384;
// Bands times channels. The forward transform keeps a few hundred bytes for each.
inline constexpr std::size_t channel_bands = std::size_t{1} << 19;
inline constexpr int levels = 32;
inline constexpr int swt_levels = 20;
inline constexpr int wpt_levels = 12;
inline constexpr int swpt_levels = 10;
inline constexpr int cwt_voices = 64;  // per octave
inline constexpr std::uint64_t cwt_bytes = std::uint64_t{2} << 30;
inline constexpr std::size_t bank_channels = 16;
inline constexpr std::size_t taps = 1024;
inline constexpr std::size_t json_bytes = std::size_t{16} << 20;
inline constexpr int json_depth = 32;
inline constexpr std::size_t field_bytes = std::size_t{64} << 10;

}  // namespace wavebank::limits
