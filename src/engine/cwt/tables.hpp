#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "base/buffer.hpp"
#include "engine/cwt/cwt.hpp"

namespace wavebank {

// The twiddle factors of CwtKernels::fft, in the order in which its passes read them.
template <class T>
Buffer<T> fft_twiddles(std::size_t size);

// The constants of a continuous transform in one precision.
template <class T>
struct CwtTables {
  // A voice's response at the bins of its group's FFT, from `first` on. Elsewhere it is negligible.
  struct Response {
    std::int64_t first = 0;
    Buffer<T> values;
  };

  explicit CwtTables(const Cwt& cwt);

  // The taps that double the rate of a voice with this many cycles per coefficient.
  std::span<const T> interpolation(double cycles) const;

  std::vector<Response> analysis;  // of each voice
  Response low_synthesis;
  std::map<std::int64_t, Buffer<T>> twiddles;  // by size
  Buffer<T> zeros;                             // as many as the longest FFT takes
  std::vector<T> halving;                      // the taps from one level to the next, and back
  std::vector<std::vector<T>> lagrange;        // by their number, from 1
};

}  // namespace wavebank
