#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace wavebank {

// An array of complex numbers, with its real and imaginary parts apart.
template <class T>
struct Split {
  T* re;
  T* im;

  // An FFT with its input and output both swapped is the inverse FFT.
  Split swapped() const { return {im, re}; }
  Split operator+(std::ptrdiff_t offset) const { return {re + offset, im + offset}; }
  operator Split<const T>() const { return {re, im}; }
};

// The most lanes that the FFT's loops use. Their lengths and offsets are multiples of it.
inline constexpr std::size_t fft_lanes = 16;

// The inner loops of the continuous transform. As with StepKernels, each output is summed in one
// order wherever it lies.
template <class T>
struct CwtKernels {
  // out[k - trim] = sum_n in[n] exp(-2 pi i k n / size), for trim <= k < size - trim. The size is a
  // power of two from 64, and trim is at most a quarter of it. `twiddles` is fft_twiddles(size),
  // and `scratch` holds fft_scratch(size) values.
  void (*fft)(std::size_t size, const T* twiddles, Split<const T> in, Split<T> out,
              std::size_t trim, T* scratch);
  // out[j mod out_size] += scale response[j - first] in[j mod in_size], for each bin j of the
  // response. Both sizes are powers of two.
  void (*multiply_add)(std::span<const T> response, std::int64_t first, T scale, Split<const T> in,
                       std::size_t in_size, Split<T> out, std::size_t out_size);
  // The same into an `out` that counts as zero.
  decltype(multiply_add) multiply_fold;
  // y[2i] = x[i], and y[2i + 1] = sum_k taps[k] (x[i - k] + x[i + 1 + k])
  void (*interpolate)(const T* x, std::size_t pairs, std::span<const T> taps, T* y);
  // y[i] = (x[2i] + sum_k taps[k] (x[2i - 2k - 1] + x[2i + 2k + 1])) / 2. `scratch` holds
  // 2 (count + taps.size()) values.
  void (*decimate)(const T* x, std::size_t count, std::span<const T> taps, T* y, T* scratch);
  // sum_i re[i]^2 + im[i]^2, in an order that depends on the count alone
  double (*power)(Split<const T> values, std::size_t count);
};

// Those of the instruction set that kernels() has. The unnamed argument picks the precision.
const CwtKernels<double>& cwt_kernels(double);
const CwtKernels<float>& cwt_kernels(float);

// Arrays of this size are laid this far apart, so that they do not compete for one set of the
// cache.
constexpr std::size_t staggered(std::size_t size) { return size + 3 * fft_lanes; }
constexpr std::size_t fft_scratch(std::size_t size) { return 4 * staggered(size); }

// The first pass of the FFT has radix 8 or 4, so that all the others can have radix 4.
constexpr std::size_t fft_first_radix(std::size_t size) {
  return (size & 0x55555555U) != 0 ? 4 : 8;
}

}  // namespace wavebank
