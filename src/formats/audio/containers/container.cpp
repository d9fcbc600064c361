// Chooses a container by its first bytes, and checks those whose header has fixed fields.

#include "formats/audio/containers/container.hpp"

#include <algorithm>
#include <array>
#include <sstream>
#include <string_view>

#include "formats/audio/wav.hpp"

namespace wavebank {
namespace {

void inspect_au(Container& container) {
  const FileSlice& file = container.slice;
  const auto field = [&](std::uint64_t offset) {
    return file.bytes(0, 4) == ".snd" ? file.big_endian(offset, 4) : file.little_endian(offset, 4);
  };
  if (!is_placeholder_size(field(8))) container.expect_bytes(field(4), field(8));
}

// The header of NIST SPHERE is text, with lines such as "sample_count -i 16000".
void inspect_sphere(Container& container) {
  constexpr std::size_t usual_header_bytes = 1024;
  const std::string header = container.slice.bytes(0, 4 * usual_header_bytes);
  std::istringstream words(header.substr(0, header.find("end_head")));
  for (std::string word; words >> word;) {
    if (word == "sample_count") words >> word >> container.least_length;
  }
}

void inspect_avr(Container& container) {
  container.least_length = container.slice.big_endian(26, 4);
}

void inspect_psion(Container& container) {
  container.least_length = container.slice.big_endian(18, 4);
}

void inspect_akai(Container& container) {
  container.least_length = container.slice.little_endian(30, 4);
}

// A FastTracker instrument lists its samples, each with a header that starts with its size.
void inspect_fasttracker(Container& container) {
  constexpr std::uint64_t list_at = 298;
  constexpr std::uint64_t entry_bytes = 40;
  const FileSlice& file = container.slice;
  container.expect_bytes(list_at + entry_bytes * file.little_endian(list_at - 2, 2),
                         file.little_endian(list_at, 4));
}

// A MIDI sample dump has seven bits to a byte, and its samples in packets of one size.
void inspect_sample_dump(Container& container) {
  constexpr std::uint64_t header_bytes = 21;
  constexpr std::uint64_t packet_bytes = 127;
  constexpr std::uint64_t payload_bytes = 120;
  const auto byte = [&](std::uint64_t offset) { return container.slice.big_endian(offset, 1); };
  const std::uint64_t length = byte(10) | byte(11) << 7 | byte(12) << 14;
  const std::uint64_t per_packet =
      payload_bytes / std::clamp<std::uint64_t>((byte(6) + 6) / 7, 1, 4);
  container.expect_bytes(header_bytes, (length + per_packet - 1) / per_packet * packet_bytes);
  // libsndfile would make up the samples that are missing.
  const std::uint64_t present =
      std::min(length, container.slice.part(header_bytes).size / packet_bytes * per_packet);
  std::string field;
  for (const int shift : {0, 7, 14}) field += static_cast<char>(present >> shift & 0x7F);
  container.edits[10] = {field.size(), field};
}

void inspect_iff(Container& container) {
  (container.slice.bytes(8, 3) == "AIF" ? inspect_aiff : inspect_svx)(container);
}

struct ContainerKind {
  std::string_view signature;
  void (*inspect)(Container&);
};

// PAF, PVF and IRCAM are missing because they do not state their length, and HTK because
// libsndfile recognises it by having just the size that it states.
constexpr std::array<ContainerKind, 17> container_kinds{{
    {"RIFF", inspect_riff},
    {"RIFX", inspect_riff},
    {"RF64", inspect_riff},
    {"riff", inspect_w64},
    {"FORM", inspect_iff},
    {"caff", inspect_caf},
    {"Creative Voice", inspect_voc},
    {"OggS", inspect_ogg},
    {"fLaC", inspect_flac},
    {".snd", inspect_au},
    {"dns.", inspect_au},
    {"NIST", inspect_sphere},
    {"2BIT", inspect_avr},
    {"ALawSoundFile", inspect_psion},
    {"\x01\x04", inspect_akai},
    {"Extended Instrument", inspect_fasttracker},
    {"\xF0\x7E", inspect_sample_dump},
}};

}  // namespace

void Container::expect_bytes(std::uint64_t offset, std::uint64_t count) {
  const std::uint64_t present = slice.part(offset).size;
  if (present < count) truncation = fmt::format("it has {} of {} bytes", present, count);
}

void Container::fail_unreadable(std::string_view reason) const {
  fail("{}: {}; convert it to WAV with ffmpeg", name, reason);
}

Container inspect_container(const Input& input) {
  Container container{input.name(), {&input.file(), 0, input.size()}};
  // Taggers put ID3 tags in front of files of any format.
  std::uint64_t start = 0;
  while (const std::uint64_t size = id3_tag_size(container.slice, start)) start += size;
  const std::string first_bytes = container.slice.bytes(start, 32);
  for (const ContainerKind& kind : container_kinds) {
    if (!first_bytes.starts_with(kind.signature)) continue;
    container.slice = container.slice.part(start);
    kind.inspect(container);
    return container;
  }
  if (start > 0 || container.slice.big_endian(0, 2) >= 0xFFE0) inspect_mpeg(container);
  return container;
}

}  // namespace wavebank
