#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/buffer.hpp"
#include "engine/kernels/kernels.hpp"
#include "engine/tree/tree.hpp"

namespace wavebank {

// The inverse transform of one channel. To rebuild a stretch of the signal, each step asks the one
// below it for just the values that reach that stretch.
template <class T>
class TreeSynthesis final : public Synthesis<T> {
 public:
  // The tree must outlive this. The length matters only where the inverse wraps. `tile` is how
  // many samples are rebuilt at once.
  TreeSynthesis(const Tree& tree, std::uint64_t signal_length, std::size_t tile = tile_samples<T>);

  void render(std::uint64_t first, std::span<T> samples, CoefficientSource<T>& source) override;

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

}  // namespace wavebank
