#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace wavebank {

// This allocator aligns to a cache line and leaves new elements uninitialised, so that growing a
// buffer does not spend time on zeros that are about to be overwritten.
template <class T>
struct BufferAllocator {
  using value_type = T;
  static constexpr std::align_val_t alignment{64};

  BufferAllocator() = default;
  template <class U>
  explicit BufferAllocator(const BufferAllocator<U>& /*other*/) {}

  T* allocate(std::size_t n) { return static_cast<T*>(::operator new(n * sizeof(T), alignment)); }
  void deallocate(T* memory, std::size_t /*n*/) { ::operator delete(memory, alignment); }
  void construct(T* /*unset*/) {}
  bool operator==(const BufferAllocator&) const = default;
};

template <class T>
using Buffer = std::vector<T, BufferAllocator<T>>;

// A stretch of a signal or a band: one buffer per channel, all of the same length.
using Frames = std::vector<Buffer<double>>;

// The number of values in a block, summed over bands and channels. A block fits in a core's cache.
inline constexpr std::size_t block_values = 1 << 16;

inline std::size_t frame_count(const Frames& frames) {
  return frames.empty() ? 0 : frames.front().size();
}

inline void resize(Frames& frames, std::size_t channels, std::size_t count) {
  frames.resize(channels);
  for (auto& channel : frames) channel.resize(count);
}

}  // namespace wavebank
