#pragma once

#include <array>
#include <memory>
#include <string_view>
#include <utility>

#include "formats/signal.hpp"
#include "io/input.hpp"

namespace wavebank {

// PCM and float WAV has a header of our own, because libsndfile neither writes it to a pipe nor
// reads a streamed one to its end. Other encodings are passed on to libsndfile.

bool is_wav(std::string_view start);

std::unique_ptr<SignalReader> read_wav(Input input, const ReadOptions& options);

// RF64 past 4 GiB. The rate must be whole.
std::unique_ptr<SignalWriter> write_wav(const File& out, const SignalInfo& info, Warn warn);

// The text tags that audio files share, by our name and as a WAV chunk. They are in the order of
// libsndfile's constants.
inline constexpr std::array<std::pair<std::string_view, std::string_view>, 10> audio_tags{{
    {"title", "INAM"},
    {"copyright", "ICOP"},
    {"software", "ISFT"},
    {"artist", "IART"},
    {"comment", "ICMT"},
    {"date", "ICRD"},
    {"album", "IPRD"},
    {"license", "ILIC"},
    {"track", "ITRK"},
    {"genre", "IGNR"},
}};

inline constexpr unsigned wav_pcm = 1;
inline constexpr unsigned wav_float = 3;
inline constexpr unsigned wav_extensible = 0xFFFE;
// What a 32-bit size holds when the true one is elsewhere, or unknown.
inline constexpr std::uint64_t wav_no_size = 0xFFFFFFFF;

}  // namespace wavebank
