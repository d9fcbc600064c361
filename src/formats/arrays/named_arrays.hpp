#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/arrays/npy_header.hpp"
#include "formats/signal.hpp"

namespace wavebank {

// One variable of a .mat, or one array of an .npz.
struct NamedArray {
  std::string name;  // s.field in a struct; c{2} and s(2).field in a cell array or a struct array
  NpyHeader header;  // its type and shape, in NumPy's terms

  // The shape without its ones: empty for a scalar, and one number for a row or a column.
  std::vector<std::uint64_t> extents() const;
};

// A file of arrays that have names.
class NamedArrays {
 public:
  virtual ~NamedArrays() = default;

  const std::string& file_name() const { return file_name_; }
  // In the order of the file.
  const std::vector<NamedArray>& all() const { return arrays_; }
  std::vector<std::string> names() const;
  // The index of the array of that name.
  std::optional<std::size_t> find(std::string_view name) const;

  // An array of real numbers with at most two extents, as a signal. A vector is one channel. The
  // channels of a matrix are its columns, or its rows if `transposed`.
  std::unique_ptr<SignalReader> read(std::size_t index, bool transposed = false) const;
  // The same with a given shape of samples by channels, which has the array's extents.
  std::unique_ptr<SignalReader> read_as(std::size_t index, std::vector<std::uint64_t> shape,
                                        bool transposed = false) const;
  // An array that is one text, in UTF-8; nothing if it is anything else. Throws if the text is
  // longer than metadata may be.
  virtual std::optional<std::string> text(std::size_t index) const = 0;
  // An array's items as its header describes them, from the position of a seekable input on.
  virtual Input items(std::size_t index) const = 0;

 protected:
  std::string file_name_;
  std::vector<NamedArray> arrays_;
};

}  // namespace wavebank
