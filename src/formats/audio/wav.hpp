#pragma once

#include <cstdint>
#include <memory>
#include <string_view>

#include "formats/signal.hpp"
#include "io/input.hpp"

namespace wavebank {

// We write WAV ourselves, and read it if it holds PCM or floats, because libsndfile neither writes
// it to a pipe nor reads a streamed one to its end. Other encodings are passed on to libsndfile.

bool is_wav(std::string_view start);

std::unique_ptr<SignalReader> read_wav(Input input, const ReadOptions& options);

inline constexpr unsigned wav_pcm = 1;
inline constexpr unsigned wav_float = 3;
inline constexpr unsigned wav_alaw = 6;
inline constexpr unsigned wav_ulaw = 7;
inline constexpr unsigned wav_extensible = 0xFFFE;
// What a 32-bit size holds when the true one is elsewhere, or unknown.
inline constexpr std::uint64_t wav_no_size = 0xFFFFFFFF;

// Whether the size of the samples is one that programs put in a header, of WAV or another format,
// while they do not know the length.
bool is_placeholder_size(std::uint64_t size, std::uint64_t frame_bytes = 0);

// A file of about `rf64_from` bytes or more is written as RF64. The rate must be whole.
std::unique_ptr<SignalWriter> write_wav(const File& out, const SignalInfo& info, Warn warn,
                                        std::uint64_t rf64_from = wav_no_size);

}  // namespace wavebank
