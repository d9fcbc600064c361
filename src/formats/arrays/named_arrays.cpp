#include "formats/arrays/named_arrays.hpp"

#include <algorithm>
#include <utility>

#include "formats/arrays/npy.hpp"

namespace wavebank {

std::vector<std::uint64_t> NamedArray::extents() const {
  std::vector<std::uint64_t> sizes = header.shape;
  std::erase(sizes, 1);
  return sizes;
}

std::vector<std::string> NamedArrays::names() const {
  std::vector<std::string> list(arrays_.size());
  std::ranges::transform(arrays_, list.begin(), &NamedArray::name);
  return list;
}

std::optional<std::size_t> NamedArrays::find(std::string_view name) const {
  const auto found = std::ranges::find(arrays_, name, &NamedArray::name);
  if (found == arrays_.end()) return std::nullopt;
  return found - arrays_.begin();
}

std::unique_ptr<SignalReader> NamedArrays::read(std::size_t index, bool transposed) const {
  auto shape = arrays_[index].extents();
  if (shape.empty()) shape.push_back(1);
  return read_as(index, std::move(shape), transposed);
}

std::unique_ptr<SignalReader> NamedArrays::read_as(std::size_t index,
                                                   std::vector<std::uint64_t> shape,
                                                   bool transposed) const {
  NpyHeader header = arrays_[index].header;
  header.require_real(fmt::format("{}: {}", file_name_, arrays_[index].name));
  header.shape = std::move(shape);
  if (transposed) {  // the same items, taken in the other order
    std::ranges::reverse(header.shape);
    header.fortran_order = !header.fortran_order;
  }
  return read_array(items(index), std::move(header));
}

}  // namespace wavebank
