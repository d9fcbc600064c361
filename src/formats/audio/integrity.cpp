#include "formats/audio/integrity.hpp"

#include <array>
#include <charconv>
#include <sstream>

#include "base/errors.hpp"
#include "base/words.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

[[noreturn]] void fail_joined(const Input& input, std::string_view kind) {
  fail(
      "{}: is several {} streams in a row, of which only the first can be read; convert it to WAV "
      "with ffmpeg",
      input.name(), kind);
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

std::optional<std::string> truncation_in_ogg(Input& input) {
  constexpr std::size_t header_bytes = 27;
  constexpr std::size_t checksum_at = 22;
  constexpr unsigned first_page = 2;
  constexpr unsigned last_page = 4;
  bool ended = false;
  for (std::string page; !(page = input.read_string(header_bytes)).empty();) {
    if (ended && !page.starts_with("OggS")) break;  // a tag, or padding
    if (ended && (number_at(page, 5, 1) & first_page) != 0) fail_joined(input, "Ogg");
    const std::string segments = input.read_string(number_at(page, 26, 1));
    std::size_t size = header_bytes + number_at(page, 26, 1);
    for (const unsigned char segment : segments) size += segment;
    page += segments;
    page += input.read_string(size - page.size());
    if (page.size() < size) return "it ends inside a page";
    const auto stated = number_at(page, checksum_at, 4);
    if (ogg_checksum(page.replace(checksum_at, 4, 4, '\0')) != stated) {
      fail("{}: is damaged before byte {}, where a checksum fails; restore it from a copy",
           input.name(), input.position());
    }
    ended = (number_at(page, 5, 1) & last_page) != 0;
  }
  if (ended) return std::nullopt;
  return "its last page is missing";
}

// Each FLAC stream starts with its magic and the header of a 34-byte block.
void refuse_joined_flac(Input& input) {
  using namespace std::string_view_literals;
  constexpr std::size_t piece = 1 << 18;
  for (input.skip(1); !input.peek(1).empty(); input.skip(piece)) {
    const std::string_view bytes = input.peek(piece + 8);
    if (bytes.find("fLaC\0\0\0\x22"sv) != bytes.npos ||
        bytes.find("fLaC\x80\0\0\x22"sv) != bytes.npos) {
      fail_joined(input, "FLAC");
    }
  }
}

}  // namespace

// The log has a line such as "SSND : 88208 (should be 40000)". A size near 2^31 or 2^32 is the
// placeholder of a writer on a pipe.
std::optional<std::string> truncation_in_log(const std::string& log) {
  std::istringstream lines(log);
  for (std::string line; std::getline(lines, line);) {
    const std::size_t colon = line.find(": ");
    const std::size_t remark = line.find(" (should be ");
    if (colon == std::string::npos || remark == std::string::npos) continue;
    std::string label;
    std::istringstream(lower_case(line)) >> label;
    std::uint64_t declared = 0;
    std::uint64_t present = 0;
    std::from_chars(&line[colon + 2], &line[remark], declared);
    std::from_chars(&line[remark + 12], &line.back(), present);
    const bool placeholder =
        declared >> 24 == 0x7F || declared >> 24 == 0xFF || declared >> 62 != 0;
    if ((label == "data" || label == "ssnd" || label == "riff") && declared > present + 1 &&
        !placeholder) {
      return fmt::format("it has {} of {} bytes", present, declared);
    }
  }
  return std::nullopt;
}

std::optional<std::string> truncation_in_container(Input& input) {
  const std::string start(input.peek(1 << 14));
  if (start.starts_with("OggS")) return truncation_in_ogg(input);
  if (start.starts_with("fLaC")) refuse_joined_flac(input);
  const bool needs_seeking = start.starts_with("riff") || start.starts_with("caff");  // W64 and CAF
  if (needs_seeking && start.find(start.substr(0, 8), 8) != std::string::npos) {
    fail(
        "{}: has its header among its samples, as when this format is written to a pipe; pipe WAV "
        "instead",
        input.name());
  }
  return std::nullopt;
}

}  // namespace wavebank
