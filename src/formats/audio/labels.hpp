#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/errors.hpp"

// What audio files say about their samples: text tags, and the speaker that each channel is for.
namespace wavebank {

using Tags = std::map<std::string, std::string>;

struct TagNames {
  std::string_view name;  // ours
  std::string_view wav;   // of its chunk in a WAV file's INFO list
  std::string_view aiff;  // of its chunk in an AIFF file, if it has one
};

// The tags that audio formats share, in the order of libsndfile's constants.
inline constexpr std::array<TagNames, 10> audio_tags{{
    {"title", "INAM", "NAME"},
    {"copyright", "ICOP", "(c) "},
    {"software", "ISFT", "APPL"},
    {"artist", "IART", "AUTH"},
    {"comment", "ICMT", "ANNO"},
    {"date", "ICRD"},
    {"album", "IPRD"},
    {"license", "ILIC"},
    {"track", "ITRK"},
    {"genre", "IGNR"},
}};

// libsndfile refuses an AIFF file that has a text chunk much longer than this. So a longer comment
// is written as several chunks, and a chunk of just this size is continued by the next.
inline constexpr std::size_t aiff_text_bytes = 8000;

// No chunk of tags is read past this size, which only a damaged file has.
inline constexpr std::size_t largest_tag_chunk = 64 << 20;

// Adds the tags in the body of a WAV file's LIST chunk. One with no common name keeps its four
// letters.
void read_info_list(std::string_view list, Tags& tags);

// Leaves out, with a warning, the tags that the metadata of bands would have no space for.
void limit_tags(Tags& tags, const std::string& file, const Warn& warn);

// The speaker of each channel, as the number of its bit in a WAV channel mask. WAV and FLAC keep
// channels in the order of these numbers, and so do we. Other formats have orders of their own.
using Speakers = std::vector<int>;

// Empty where the format prescribes nothing, or nothing but mono or stereo.
Speakers vorbis_speakers(std::size_t channels);
Speakers flac_speakers(std::size_t channels);

// The FLAC comment that holds a channel mask, in hexadecimal.
inline constexpr std::string_view flac_mask_key = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK=";

// To and from the body of the chunk in which AIFF and CAF hold a Core Audio channel layout.
Speakers core_audio_speakers(std::string_view layout);
std::string core_audio_layout(std::uint32_t mask);

// Whether a mask says no more than "mono" or "stereo", which any program assumes.
constexpr bool is_plain_mask(std::uint32_t mask, std::size_t channels) {
  return (channels == 1 && mask == 0b100) || (channels == 2 && mask == 0b11);
}

// 0 if a speaker stands twice, which a mask cannot say.
std::uint32_t mask_of(std::span<const int> speakers);

}  // namespace wavebank
