#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <string_view>

namespace wavebank {

// The CRC-32 of ZIP, continued from that of the bytes before.
std::uint32_t checksum(std::string_view bytes, std::uint32_t before = 0);

// The CRC-32 of bytes that pass in any order, some more than once, on several threads. It spares a
// second pass over an array whose channels are written or read side by side.
class ScatteredChecksum {
 public:
  void add(std::uint64_t offset, std::string_view bytes);
  // How far the bytes from 0 have passed without a gap, and their checksum.
  std::pair<std::uint64_t, std::uint32_t> prefix() const;

 private:
  struct Piece {
    std::uint64_t end;
    std::uint32_t sum;
  };

  mutable std::mutex mutex_;
  std::map<std::uint64_t, Piece> pieces_{{0, {0, 0}}};  // by start; no two touch
};

}  // namespace wavebank
