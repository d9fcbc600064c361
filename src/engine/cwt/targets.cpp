// Highway compiles this file, and with it the loops of the continuous transform, once for each
// instruction set.

#include <algorithm>
#include <array>
#include <cstring>
#include <numbers>
#include <utility>

#include "engine/cwt/kernels.hpp"
#include "engine/kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/cwt/targets.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "engine/kernels/sliding-inl.hpp"

#include "engine/cwt/fft-inl.hpp"
#include "engine/kernels/groups-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace wavebank::HWY_NAMESPACE {
namespace {

// Calls put(d, i, value) with the vectors of what lies halfway from x[i] to x[i + 1].
template <class T, class Put>
HWY_INLINE void midpoints(const T* x, std::size_t count, std::span<const T> taps, const Put& put) {
  const auto group = [&](auto d, auto vectors, auto length, std::size_t first) WAVEBANK_INLINED {
    Sums<decltype(d), 1, vectors> sums(d);
    for (std::size_t k = length; k-- > 0;) {
      const auto tap = hn::Set(d, taps[k]);
      for (std::size_t u = 0; u < vectors; ++u) {
        const T* at = x + first + u * hn::Lanes(d);
        sums[0][u] = hn::MulAdd(tap, hn::LoadU(d, at - k) + hn::LoadU(d, at + 1 + k), sums[0][u]);
      }
    }
    for (std::size_t u = 0; u < vectors; ++u) put(d, first + u * hn::Lanes(d), sums[0][u]);
  };
  in_groups<T, 4>(count, taps.size(), group);
}

template <class T>
void interpolate(const T* x, std::size_t pairs, std::span<const T> taps, T* y) {
  midpoints(x, pairs, taps, [&](auto d, std::size_t i, auto value) WAVEBANK_INLINED {
    store_interleaved(d, hn::LoadU(d, x + i), value, y + 2 * i);
  });
}

template <class T>
void decimate(const T* x, std::size_t count, std::span<const T> taps, T* y, T* scratch) {
  T* HWY_RESTRICT even = scratch;
  T* HWY_RESTRICT odd = scratch + count;
  const T* HWY_RESTRICT first_odd = x + 1 - 2 * taps.size();
  for (std::size_t i = 0; i < count; ++i) even[i] = x[2 * i];
  for (std::size_t i = 0; i + 1 < count + 2 * taps.size(); ++i) odd[i] = first_odd[2 * i];
  const auto put = [&](auto d, std::size_t i, auto value) WAVEBANK_INLINED {
    hn::StoreU((hn::LoadU(d, even + i) + value) * hn::Set(d, T{0.5}), d, y + i);
  };
  midpoints<T>(odd + taps.size() - 1, count, taps, put);
}

// The compiler turns the independent sums into vectors.
template <class T>
double power(Split<const T> values, std::size_t count) {
  const auto squared = [&](std::size_t i) WAVEBANK_INLINED {
    const double re = values.re[i];
    const double im = values.im[i];
    return re * re + im * im;
  };
  double sum = 0;
  std::size_t i = 0;
  if (count >= fft_lanes) {
    std::array<double, fft_lanes> sums{};
    for (; i + fft_lanes <= count; i += fft_lanes) {
      for (std::size_t lane = 0; lane < fft_lanes; ++lane) sums[lane] += squared(i + lane);
    }
    for (const double part : sums) sum += part;
  }
  for (; i < count; ++i) sum += squared(i);
  return sum;
}

template <class T>
constexpr CwtKernels<T> cwt_loops{Fft<T>::run,    Fft<T>::multiply_add, Fft<T>::multiply_fold,
                                  interpolate<T>, decimate<T>,          power<T>};

}  // namespace
}  // namespace wavebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wavebank {

const CwtKernels<double>& cwt_kernels(double) { return WAVEBANK_DISPATCH(cwt_loops<double>); }
const CwtKernels<float>& cwt_kernels(float) { return WAVEBANK_DISPATCH(cwt_loops<float>); }

}  // namespace wavebank
#endif
