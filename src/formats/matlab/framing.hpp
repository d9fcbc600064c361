#pragma once

#include <cstdint>

#include "io/input.hpp"

// The outer structure of a MATLAB file, as "MAT-File Format" by MathWorks specifies it.
namespace wavebank {

inline constexpr std::uint64_t mat_header_bytes = 128;

// The types of the data elements of version 5, and the classes of its arrays.
// clang-format off
enum MatType : std::uint32_t {
  mat_int8 = 1, mat_uint8 = 2, mat_int32 = 5, mat_uint32 = 6, mat_single = 7, mat_double = 9,
  mat_matrix = 14, mat_compressed = 15, mat_utf8 = 16
};
enum MatClass : std::uint32_t {
  mat_cell_class = 1, mat_struct_class = 2, mat_char_class = 4, mat_double_class = 6,
  mat_single_class = 7, mat_uint8_class = 9, mat_last_numeric_class = 15, mat_function_class = 16,
  mat_opaque_class = 17
};
// clang-format on

// Whether the input starts as a MATLAB file of version 4, 5 or 7.3 does.
bool is_mat(Input& input);

// Whether it is of version 7.3: HDF5 behind a header. Its text may say another version.
bool is_hdf5_mat(Input& input);

// Makes a MATLAB file safe for matio, which trusts sizes and ignores checksums: given an array that
// claims more items than it has, it reads on into the next. This checks every size in a file of
// version 4 or 5. If any variable is compressed, the input is replaced by an unpacked copy, which
// matio can read in pieces. Version 7.3 is left to HDF5.
void prepare_mat(Input& input);

}  // namespace wavebank
