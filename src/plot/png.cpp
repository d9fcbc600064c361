#include "plot/png.hpp"

#include <zlib.h>

#include <new>
#include <string_view>

#include "formats/archives/checksum.hpp"

namespace wavebank::plot {
namespace {

std::string big_endian(std::uint32_t number, int bytes = 4) {
  std::string text;
  while (bytes-- > 0) text += static_cast<char>(number >> (8 * bytes));
  return text;
}

std::string png_chunk(const std::string& type, const std::string& body) {
  return big_endian(body.size()) + type + body + big_endian(checksum(type + body));
}

std::string zlib_compressed(const std::string& bytes) {
  uLongf size = ::compressBound(bytes.size());
  std::string packed(size, '\0');
  if (::compress(reinterpret_cast<Bytef*>(packed.data()), &size,
                 reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()) != Z_OK) {
    throw std::bad_alloc();
  }
  return packed.substr(0, size);
}

std::string base64(std::string_view bytes) {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    const std::string_view three = bytes.substr(at, 3);
    std::uint32_t bits = 0;
    for (std::size_t i = 0; i < three.size(); ++i) {
      bits |= static_cast<unsigned char>(three[i]) << (16 - 8 * i);
    }
    for (std::size_t i = 0; i < 4; ++i)
      text += i <= three.size() ? digits[bits >> (18 - 6 * i) & 63] : '=';
  }
  return text;
}

}  // namespace

std::string png_data_uri(std::size_t columns, std::span<const unsigned char> pixels,
                         std::span<const std::uint32_t> palette) {
  // Each row is stored as its difference from the row above, which is small in a smooth picture.
  constexpr char filter_up = 2;
  std::string rows;
  for (std::size_t i = 0; i < pixels.size(); ++i) {
    if (i % columns == 0) rows += filter_up;
    rows += static_cast<char>(pixels[i] - (i < columns ? 0 : pixels[i - columns]));
  }
  std::string colours;
  for (const std::uint32_t colour : palette) colours += big_endian(colour, 3);
  const std::string eight_bits_indexed("\x08\x03\0\0\0", 5);
  const std::string header =
      big_endian(columns) + big_endian(pixels.size() / columns) + eight_bits_indexed;
  return "data:image/png;base64," +
         base64("\x89PNG\r\n\x1A\n" + png_chunk("IHDR", header) + png_chunk("PLTE", colours) +
                png_chunk("IDAT", zlib_compressed(rows)) + png_chunk("IEND", ""));
}

}  // namespace wavebank::plot
