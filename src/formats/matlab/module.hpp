#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

// What the program and its matio module (src/modules/matio.cpp) know of each other. The module is a
// shared library that is loaded on first need, because matio and the HDF5 behind it take longer to
// load than a short job takes to run. It reports failures as std::runtime_error and std::bad_alloc.
namespace wavebank {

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
  virtual ~MatFile() = default;
  virtual std::vector<MatVariable> variables() const = 0;
  // Hands the items of a real array to `take` in pieces, column after column. An array of
  // version 7.3 is one piece, and is whole in memory.
  virtual void read(std::size_t index, const std::function<void(std::string_view)>& take) = 0;
  virtual MatText text(std::size_t index) = 0;
};

// The module's one entry point. The caller owns the result.
extern "C" [[gnu::visibility("default")]] MatFile* wavebank_open_mat_1(const char* path);

}  // namespace wavebank
