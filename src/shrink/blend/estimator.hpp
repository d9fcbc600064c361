#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include <wavebank/bank.hpp>

#include "base/buffer.hpp"

namespace wavebank {

// A stretch of one channel, and the noise in it.
template <class T>
struct NoisyStretch {
  std::span<const T> samples;
  std::size_t block;                  // samples that share a level and a weight in the blend
  std::span<const T> levels;          // for each block, what multiplies the variances
  std::span<const double> variances;  // from Estimator::variances
};

// What one transform makes of a stretch.
template <class T>
struct Estimate {
  Buffer<T> removed;  // for each sample
  Buffer<T> kept;     // for each block, the energy of the noise that the gains let through
};

// Estimates the noise in a stretch by shrinking the coefficients of one transform, in two ways:
//  1. With no pilot, it keeps the coefficients that stand out from the noise alone, as at an edge,
//     and in part those whose neighbourhood does, as in a tone or a vowel.
//  2. Given a pilot, which is an earlier estimate of the signal, it weights each coefficient by
//     p / (p + v), where p is the pilot's energy there and v the variance of the noise. That is an
//     empirical Wiener filter.
// It holds working memory, so each thread needs its own.
template <class T>
class Estimator {
 public:
  virtual ~Estimator() = default;

  // The variance of each band or bin, in noise of that Noise::spectrum.
  virtual std::vector<double> variances(std::span<const double> spectrum) const = 0;
  // Within this many samples of the ends of a stretch, the estimate is wrong.
  virtual std::size_t reach(bool with_pilot) const = 0;
  virtual void estimate(const NoisyStretch<T>& stretch, std::span<const T> pilot,
                        Estimate<T>& result) = 0;
};

// The undecimated transform by an orthogonal bank, which suits edges, spikes and smooth curves.
template <class T>
std::unique_ptr<Estimator<T>> wavelet_estimator(const Bank& bank, int levels);

// The short-time Fourier transform, which suits tones, and follows a coloured noise closely. The
// frame is a power of two, and a stretch must start and end at multiples of it.
template <class T>
std::unique_ptr<Estimator<T>> fourier_estimator(std::size_t frame);

}  // namespace wavebank
