#include "formats/archives/checksum.hpp"

#include <libdeflate.h>
#include <zlib.h>

#include <algorithm>

namespace wavebank {

std::uint32_t checksum(std::string_view bytes, std::uint32_t before) {
  return bytes.empty() ? before : libdeflate_crc32(before, bytes.data(), bytes.size());
}

void ScatteredChecksum::add(std::uint64_t offset, std::string_view bytes) {
  const std::scoped_lock lock(mutex_);
  auto at = std::prev(pieces_.upper_bound(offset));
  if (at->second.end < offset) at = pieces_.emplace(offset, Piece{offset, 0}).first;
  Piece& piece = at->second;
  for (const std::uint64_t end = offset + bytes.size(); piece.end < end;) {
    const auto next = std::next(at);
    const std::uint64_t stop = next == pieces_.end() ? end : std::min(end, next->first);
    piece = {stop, checksum(bytes.substr(piece.end - offset, stop - piece.end), piece.sum)};
    if (next != pieces_.end() && next->first == stop) {
      const auto [next_end, next_sum] = next->second;
      piece = {next_end,
               static_cast<std::uint32_t>(crc32_combine(piece.sum, next_sum, next_end - stop))};
      pieces_.erase(next);
    }
  }
}

std::pair<std::uint64_t, std::uint32_t> ScatteredChecksum::prefix() const {
  const std::scoped_lock lock(mutex_);
  const Piece& first = pieces_.begin()->second;
  return {first.end, first.sum};
}

}  // namespace wavebank
