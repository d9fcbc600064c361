#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/cwt/sequences.hpp"
#include "engine/cwt/tables.hpp"

namespace wavebank {

// The voices of one channel, a tile of the signal at a time. It holds the signal and the spectra of
// a few blocks, but no coefficients: each read computes its own, so they stay in the cache.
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
  // A longer tile takes more memory, and computes fewer blocks of the slow voices twice.
  std::optional<Tile> next_tile(std::int64_t size = cwt_tile);
  // Computes coefficients of a voice. A coefficient has the same bits in whichever read it falls.
  void read(std::size_t voice, std::int64_t first, std::int64_t count, Split<T> out);
  const T* samples(std::int64_t first) const { return levels_[0].at(first); }

 private:
  struct Spectrum {
    std::optional<std::int64_t> block;
    Buffer<T> bins;
  };

  void halve();
  const T* read_level(int level, std::int64_t first, std::int64_t count);
  Split<const T> spectrum(std::size_t group, std::int64_t block);
  void filter(std::size_t voice, std::int64_t first, std::int64_t count, Split<T> out);
  void interpolate(std::size_t voice, int doublings, std::int64_t first, std::int64_t count,
                   Split<T> out);

  const Cwt& cwt_;
  const CwtTables<T>& tables_;
  const CwtKernels<T>& kernels_ = cwt_kernels(T{});
  std::int64_t ahead_;     // samples that must follow a tile
  std::int64_t kept_ = 0;  // values of each level that stay before a tile
  std::optional<std::int64_t> length_;
  std::int64_t position_ = 0;
  std::vector<SlidingWindow<T>> levels_;        // the signal, halved again and again
  std::vector<std::vector<Spectrum>> spectra_;  // a ring for each group
  std::vector<Buffer<T>> coarser_;              // by the doublings that are still to come
  Buffer<T> continued_, product_, block_, scratch_;
};

}  // namespace wavebank
