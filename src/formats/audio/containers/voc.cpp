// A Creative Voice file is a list of blocks, each with a type and a 24-bit size. ffmpeg writes many
// of them. libsndfile knows only of one, and takes the headers of the others for samples.

#include "formats/audio/containers/container.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

enum VocBlock {
  voc_end = 0,
  voc_sound = 1,
  voc_more_sound = 2,
  voc_marker = 4,
  voc_text = 5,
  voc_new_sound = 9
};
constexpr std::uint64_t voc_header_bytes = 4;

// The true size of the first block of sound, where a known writer states another.
std::uint64_t first_voc_size(const FileSlice& body, std::uint64_t type, std::uint64_t stated) {
  constexpr std::uint64_t size_range = 1 << 24;
  constexpr std::uint64_t sox_shortfall = 8;
  if (body.size == 0 || body.size < stated || body.big_endian(body.size - 1, 1) != voc_end) {
    return stated;
  }
  const std::uint64_t to_the_end = body.size - 1;
  const std::uint64_t excess = (to_the_end - stated) % size_range;
  const bool is_new = type == voc_new_sound;
  // libsndfile counts the closing byte as a sample of mu-law or A-law.
  const bool counts_end = is_new && stated == body.size && body.big_endian(4, 1) == 8;
  return excess == 0 || (is_new && excess == sox_shortfall) || counts_end ? to_the_end : stated;
}

}  // namespace

void inspect_voc(Container& container) {
  const FileSlice& file = container.slice;
  std::uint64_t first = 0;  // the offset of the first block of sound
  std::uint64_t joined_size = 0;
  std::uint64_t at = file.little_endian(20, 2);
  while (at < file.size && file.little_endian(at, 1) != voc_end) {
    const std::uint64_t type = file.little_endian(at, 1);
    const std::uint64_t body = at + voc_header_bytes;
    std::uint64_t size = file.little_endian(at + 1, 3);
    if (body > file.size) container.truncation = "it ends inside the header of a block";
    if (first == 0 && (type == voc_sound || type == voc_new_sound)) {
      first = at;
      size = first_voc_size(file.part(body), type, size);
    } else if (first != 0 && type == voc_more_sound) {
      container.edits[at] = {voc_header_bytes};
    } else if (type == voc_marker || type == voc_text) {
      container.edits[at] = {voc_header_bytes + size};
    } else if (first != 0) {
      container.fail_unreadable("has several sections, of which only the first can be read");
    }
    container.expect_bytes(body, size);
    if (first == at || type == voc_more_sound) joined_size += file.part(body, size).size;
    at = body + size;
  }
  if (first == 0) return;
  std::string field;
  append_number(field, joined_size, 3);
  container.edits[first + 1] = {field.size(), field};
  container.edits[at] = {file.size, std::string(1, voc_end)};
}

}  // namespace wavebank
