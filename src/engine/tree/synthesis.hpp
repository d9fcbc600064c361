#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/buffer.hpp"
#include "engine/kernels/kernels.hpp"
#include "engine/tree/tree.hpp"

namespace wavebank {

template <class T>
class CoefficientSource {
 public:
  virtual ~CoefficientSource() = default;
  // The coefficients of a band from index `first`, as many as `buffer` holds: copied there, or
  // where they already lie. Null stands for a band that is all zero.
  virtual const T* fetch(std::size_t band, std::uint64_t first, std::span<T> buffer) = 0;
};

// The inverse transform of one channel. A stretch of the signal asks each level for half as many
// values plus a filter's overlap, so nothing is kept between calls, and stretches can be rebuilt in
// any order or on several threads.
template <class T>
class Synthesis {
 public:
  // The tree must outlive this. The length matters only where the inverse wraps. A source that
  // pays for each fetch may want a longer `tile` than the cache does.
  Synthesis(const Tree& tree, std::uint64_t signal_length, std::size_t tile = tile_samples<T>);

  void render(std::uint64_t first, std::span<T> samples, CoefficientSource<T>& source);

 private:
  // These return the values as CoefficientSource::fetch does. Where the inverse wraps, indices are
  // taken around the circle.
  const T* values(Tree::Link link, int level, std::int64_t first, std::span<T> buffer);
  const T* band_around(std::size_t band, std::int64_t length, std::int64_t first,
                       std::span<T> buffer);
  const T* rebuild(const Tree::Node& node, std::int64_t first, std::span<T> buffer);

  const Tree* tree_;
  std::size_t tile_;
  std::vector<std::int64_t> lengths_;            // by level, the signal's first
  std::vector<std::vector<Buffer<T>>> buffers_;  // by level and channel
  Buffer<T> addend_;
  CoefficientSource<T>* source_ = nullptr;
};

// The least number of samples to render at once, so that the overlaps do not dominate.
std::size_t least_render(const Tree& tree);

}  // namespace wavebank
