#pragma once

#include <cstddef>

namespace wavebank {

// The spectrum Z = A + iB of two real frames a and b that were transformed as one. Both parts have
// size + 1 values, of which the last repeats the first.
template <class T>
struct PairSpectrum {
  T* re;
  T* im;
  std::size_t size;
};

// The vector loops of denoising. A loss is the part of a coefficient that is removed, which is one
// less its gain. An energy is in units of the variance of the noise.
template <class T>
struct ShrinkLoops {
  // out[i] = a[i] b[i]. The output may be one of the inputs.
  void (*multiply)(const T* a, const T* b, std::size_t count, T* out);
  // out[i] += a[i] b[i]
  void (*multiply_add)(const T* a, const T* b, std::size_t count, T* out);
  // out[i] = scale a[i]^2 weight[i]
  void (*weighted_squares)(const T* a, const T* weight, T scale, std::size_t count, T* out);
  // sums[k] += scale times the sum of a[i] b[i] over block k
  void (*add_block_products)(const T* a, const T* b, T scale, std::size_t block, std::size_t blocks,
                             T* sums);
  // out[i] += a[i] w, where in block k, w goes from weights[k] to weights[k + 1] as `rise` does
  // from 0 to 1
  void (*add_ramped)(const T* a, const T* weights, const T* rise, std::size_t block,
                     std::size_t blocks, T* out);
  // a[k] = |A[k]|^2 weight[k], and b the same of B, for k up to size / 2
  void (*pair_energies)(PairSpectrum<T> pair, const T* weight, T scale_a, T scale_b, T* a, T* b);
  // Sets `out` to the spectrum of the pair with A multiplied by a, and B by b.
  void (*scale_pair)(PairSpectrum<T> pair, const T* a, const T* b, PairSpectrum<T> out);
  // loss[i] = 0 if own[i] > lone, else min(1, threshold / around[i]); gain[i] = 1 - loss[i]
  void (*pilot_losses)(const T* own, const T* around, T lone, T threshold, std::size_t count,
                       T* loss, T* gain);
  // loss[i] = 1 / (1 + energy[i]); gain[i] = 1 - loss[i]
  void (*wiener_losses)(const T* energy, std::size_t count, T* loss, T* gain);
};

// For the instruction set that the engine uses. T is double or float.
template <class T>
const ShrinkLoops<T>& shrink_loops();

}  // namespace wavebank
