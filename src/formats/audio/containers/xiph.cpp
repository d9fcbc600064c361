// Ogg, with Vorbis or Opus in it, and FLAC.

#include <array>
#include <charconv>
#include <map>

#include "base/words.hpp"
#include "formats/audio/containers/container.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

[[noreturn]] void fail_joined(const Container& container, std::string_view kind) {
  container.fail_unreadable(
      fmt::format("is several {} streams in a row, of which only the first can be read", kind));
}

// Ogg's CRC-32 runs from the top bit down, unlike that of ZIP.
std::uint32_t ogg_checksum(std::string_view page) {
  static constexpr auto table = [] {
    std::array<std::uint32_t, 256> sums{};
    for (std::uint32_t byte = 0; byte < sums.size(); ++byte) {
      std::uint32_t sum = byte << 24;
      for (int bit = 0; bit < 8; ++bit) sum = sum << 1 ^ (sum >> 31) * 0x04C11DB7;
      sums[byte] = sum;
    }
    return sums;
  }();
  std::uint32_t sum = 0;
  for (const unsigned char byte : page) sum = sum << 8 ^ table[sum >> 24 ^ byte];
  return sum;
}

// From the first packet of a stream. Of Opus's channel mapping families, only 1 is for speakers.
Speakers ogg_speakers(std::string_view packet) {
  if (packet.starts_with("\x01vorbis")) return vorbis_speakers(number_at(packet, 11, 1));
  const bool surround = packet.starts_with("OpusHead") && number_at(packet, 18, 1) == 1;
  return surround ? vorbis_speakers(number_at(packet, 9, 1)) : Speakers();
}

// A block of comments has the encoder's name, a count, and then the comments, each after its size.
void read_flac_mask(std::string_view block, std::uint32_t& mask) {
  const std::string key = lower_case(flac_mask_key) + "0x";
  for (std::uint64_t at = 8 + number_at(block, 0, 4); at + 4 <= block.size();) {
    const std::string_view comment = block.substr(at + 4, number_at(block, at, 4));
    if (lower_case(comment.substr(0, key.size())) == key) {
      std::from_chars(comment.data() + key.size(), comment.data() + comment.size(), mask, 16);
    }
    at += 4 + comment.size();
  }
}

}  // namespace

void inspect_ogg(Container& container) {
  constexpr std::size_t header_bytes = 27;
  constexpr std::size_t checksum_at = 22;
  constexpr unsigned first_page = 2;
  constexpr unsigned last_page = 4;
  const FileSlice& file = container.slice;
  std::map<std::uint64_t, std::uint64_t> page_numbers;  // the last seen, by stream
  bool ended = false;
  for (std::uint64_t at = 0; at < file.size;) {
    const std::string header = file.bytes(at, header_bytes);
    if (ended && !header.starts_with("OggS")) break;  // a tag, or padding
    if (ended && (number_at(header, 5, 1) & first_page) != 0) fail_joined(container, "Ogg");
    const std::size_t segments = number_at(header, 26, 1);
    std::size_t size = header_bytes + segments;
    for (const unsigned char segment : file.bytes(at + header_bytes, segments)) size += segment;
    std::string page = file.bytes(at, size);
    if (page.size() < size) {
      container.truncation = "it ends inside a page";
      return;
    }
    if (at == 0) container.speakers = ogg_speakers(page.substr(header_bytes + segments));
    at += size;
    if (ogg_checksum(page.replace(checksum_at, 4, 4, '\0')) != number_at(header, checksum_at, 4)) {
      fail("{}: is damaged before byte {}, where a checksum fails; restore it from a copy",
           container.name, at);
    }
    // A recording of a broadcast has the pages of the header, and then joins the stream midway.
    const std::uint64_t number = number_at(header, 18, 4);
    std::uint64_t& previous = page_numbers[number_at(header, 14, 4)];
    if (previous != 0 && number != previous + 1) {
      fail("{}: is damaged before byte {}, where a page is missing; restore it from a copy",
           container.name, at);
    }
    const std::uint64_t position = number_at(header, 6, 8);  // 0 in the header, or else all ones
    if (previous != 0 || (position != 0 && position != UINT64_MAX)) previous = number;
    ended = (number_at(header, 5, 1) & last_page) != 0;
  }
  if (!ended) container.truncation = "its last page is missing";
}

// A cut FLAC file shows when it is decoded, since its frames have checksums but no sizes.
void inspect_flac(Container& container) {
  using namespace std::string_view_literals;
  constexpr unsigned comment_block = 4;
  constexpr unsigned last_block = 0x80;
  const FileSlice& file = container.slice;
  const std::size_t channels = (file.big_endian(20, 1) >> 1 & 7) + 1;
  container.channel_mask = mask_of(flac_speakers(channels));
  std::uint64_t at = 4;
  for (unsigned type = 0; type < last_block && at < file.size;) {
    type = file.big_endian(at, 1);
    const std::uint64_t size = file.big_endian(at + 1, 3);
    if (type % last_block == comment_block) {
      read_flac_mask(file.bytes(at + 4, size), container.channel_mask);
    }
    at += 4 + size;
  }
  if (is_plain_mask(container.channel_mask, channels)) container.channel_mask = 0;

  // Each FLAC stream starts with its signature and the header of a 34-byte block.
  constexpr std::size_t piece = 1 << 18;
  for (; at < file.size; at += piece) {
    const std::string bytes = file.bytes(at, piece + 8);
    if (bytes.find("fLaC\0\0\0\x22"sv) != std::string::npos ||
        bytes.find("fLaC\x80\0\0\x22"sv) != std::string::npos) {
      fail_joined(container, "FLAC");
    }
  }
}

}  // namespace wavebank
