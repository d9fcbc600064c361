#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/sample_format.hpp"
#include "io/input.hpp"

namespace wavebank {

inline constexpr std::string_view npy_magic = "\x93NUMPY";

// What the header of a NumPy array says.
struct NpyHeader {
  // NumPy's letter: f, i, u or b for real numbers, c for complex ones, U or S for text, M or m for
  // times, O for objects and V for structures.
  char type = 'f';
  std::size_t width = 8;
  bool big_endian = false;
  bool fortran_order = false;
  std::vector<std::uint64_t> shape;

  bool is_real() const;
  bool is_text() const { return type == 'U' || type == 'S'; }
  // Throws unless the items are real numbers, saying what they are and how to convert them.
  void require_real(const std::string& name) const;
  // f32 or f64, if the items are that and little-endian.
  std::optional<SampleFormat> plain_format() const;
  // On overflow it is the largest number, which no file's size can match.
  std::uint64_t data_bytes() const;
  // As Python prints it: (5,) or (5, 2).
  std::string shape_text() const;
};

// Takes the header from the input.
NpyHeader read_npy_header(Input& input);

// The shape of `length` samples of `channels` channels.
std::vector<std::uint64_t> signal_shape(std::uint64_t length, std::size_t channels);

// Always npy_header_bytes long, so that it can be written again once the shape is known.
std::string npy_header_text(const NpyHeader& header);
inline constexpr std::size_t npy_header_bytes = 128;

}  // namespace wavebank
