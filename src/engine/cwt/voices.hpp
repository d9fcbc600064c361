#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/cwt/sequences.hpp"
#include "engine/cwt/tables.hpp"

namespace wavebank {

// The voices of one channel, a tile of the signal at a time. Only the signal waits for the slowest
// voice: coefficients are computed when they are read, so they take little memory.
template <class T>
class VoiceReader {
 public:
  struct Tile {
    std::int64_t first = 0;
    std::int64_t end = 0;
  };

  // If `for_synthesis`, reads may reach as far around a tile as a synthesis of it does.
  explicit VoiceReader(const Cwt& cwt, bool for_synthesis = false);

  void push(std::span<const T> samples);
  // Ends the signal, unless that was done before.
  void end();
  std::optional<std::int64_t> length() const { return length_; }

  // Moves to the next tile. There is none until enough has been pushed, and after the last.
  std::optional<Tile> next_tile();
  // Coefficients of a voice's real or imaginary part, in `buffer` or where they already are. They
  // are valid until a later one of its group is read.
  const T* read(std::size_t voice, std::size_t part, std::int64_t first, std::span<T> buffer);
  void copy(std::size_t voice, std::size_t part, std::int64_t first, std::span<T> out);
  // How many coefficients of a voice could be read with no further work.
  std::int64_t computed(std::size_t voice) const;
  const T* samples(std::int64_t first) const { return levels_[0].at(first); }

 private:
  void halve();
  const T* read_level(int level, std::int64_t first, std::int64_t count);
  void compute_block(std::size_t group);
  const T* read_computed(std::size_t voice, std::size_t part, std::int64_t first,
                         std::int64_t count);
  void interpolate(std::size_t voice, std::size_t part, int doublings, std::int64_t first,
                   std::span<T> out);

  const Cwt& cwt_;
  const CwtTables<T>& tables_;
  const CwtKernels<T>& kernels_ = cwt_kernels(T{});
  bool for_synthesis_;
  std::optional<std::int64_t> length_;
  std::int64_t position_ = 0;
  std::vector<SlidingWindow<T>> levels_;                // the signal, halved again and again
  std::vector<std::array<SlidingWindow<T>, 2>> parts_;  // of each voice, as its FFT gives them
  std::vector<std::int64_t> blocks_;                    // done, of each group
  Buffer<T> continued_, spectrum_, product_, scratch_;
  std::vector<Buffer<T>> doubled_;
};

}  // namespace wavebank
