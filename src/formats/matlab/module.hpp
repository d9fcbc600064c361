#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

// What the program and its module for MATLAB files (src/modules/) know of each other. The module is
// a shared library that is loaded on first need, because matio and HDF5 take longer to load than a
// short job takes to run. It reports failures as std::runtime_error and std::bad_alloc.
namespace wavebank {

// A description of every array is kept in memory, and nested ones are listed by recursion.
inline constexpr std::uint64_t most_mat_arrays = 1 << 20;
inline constexpr int most_mat_nesting = 32;
// MATLAB's names have up to 63 characters, and other writers' a few more.
inline constexpr std::uint64_t most_mat_name_bytes = 256;

// A variable, or one of the arrays in a struct or a cell array.
struct MatVariable {
  std::string name;
  char type;  // NumPy's letter: f, i, u, c for complex, U for text, and O for all else
  std::size_t width;
  std::vector<std::uint64_t> shape;
};

struct MatText {
  const char* encoding;  // as iconv names it
  std::string bytes;
};

class MatFile {
 public:
  using Take = std::function<void(std::uint64_t offset, std::string_view bytes)>;

  virtual ~MatFile() = default;
  virtual std::vector<MatVariable> variables() const = 0;
  // Hands over the little-endian items of a real array with at most two extents, in pieces. Their
  // offsets count column after column.
  virtual void read(std::size_t index, const Take& take) = 0;
  virtual MatText text(std::size_t index) = 0;
};

// The module's entry points, for versions 4 and 5 and for version 7.3. The number in their names
// rises whenever this file changes. The caller owns the result.
extern "C" [[gnu::visibility("default")]] MatFile* wavebank_open_mat_1(const char* path);
extern "C" [[gnu::visibility("default")]] MatFile* wavebank_open_mat73_1(const char* path);

}  // namespace wavebank
