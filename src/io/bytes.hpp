#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace wavebank {

// Appends the low `width` bytes of a number, little-endian.
inline void append_number(std::string& bytes, std::uint64_t number, std::size_t width) {
  for (std::size_t i = 0; i < width; ++i) bytes += static_cast<char>(number >> (8 * i));
}

// The little-endian number of `width` bytes at `offset`. Bytes past the end count as zero.
inline std::uint64_t number_at(std::string_view bytes, std::size_t offset, std::size_t width) {
  std::uint64_t number = 0;
  for (std::size_t i = 0; i < width && offset + i < bytes.size(); ++i) {
    number |= std::uint64_t{static_cast<unsigned char>(bytes[offset + i])} << (8 * i);
  }
  return number;
}

// The same two for big-endian numbers.
inline void append_big_number(std::string& bytes, std::uint64_t number, std::size_t width) {
  for (std::size_t i = width; i-- > 0;) bytes += static_cast<char>(number >> (8 * i));
}

inline std::uint64_t big_number_at(std::string_view bytes, std::size_t offset, std::size_t width) {
  std::uint64_t number = 0;
  for (std::size_t i = 0; i < width; ++i) number = number << 8 | number_at(bytes, offset + i, 1);
  return number;
}

}  // namespace wavebank
