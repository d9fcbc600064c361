#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <tuple>
#include <vector>

#include "base/sample_format.hpp"

namespace wavebank {

// How much of a signal goes through the tree at once: small enough to stay in the cache.
template <class T>
inline constexpr std::size_t tile_samples = 65536 / sizeof(T);

// The analysis filters r_k of a bank, each reversed, one after the other.
template <class T>
struct Filters {
  const T* taps;
  std::size_t channels;
  std::size_t length;  // even
};

// One channel's share of a synthesis: its coefficients c and its reversed filter r.
template <class T>
struct Term {
  const T* coefficients;
  const T* taps;
};

// The inner loops. Each output is summed in one order wherever it lies, so how a signal is split
// never changes a bit. They touch only what the formula names, and outputs never overlap inputs.
template <class T>
struct StepKernels {
  // out[k][i] = sum_t r_k[t] x[2i + t]
  void (*analyze)(const T* x, std::size_t count, const Filters<T>& filters, T* const* out);
  // out[k][i] = sum_t r_k[t] x[i + dilation t]
  void (*analyze_dilated)(const T* x, std::size_t count, const Filters<T>& filters,
                          std::size_t dilation, T* const* out);
  // y[2i] = sum_k sum_p r_k[2p + 1] c_k[first + i + p], and y[2i + 1] the same with r_k[2p]
  void (*synthesize)(std::span<const Term<T>> terms, std::size_t length, std::size_t first,
                     std::size_t pairs, T* y);
  // y[i] = sum_k sum_t r_k[t] c_k[i + dilation t]
  void (*synthesize_dilated)(std::span<const Term<T>> terms, std::size_t length,
                             std::size_t dilation, std::size_t count, T* y);
};

struct Lattice;

// The same sums as `analyze` and `synthesize`, for a bank that has a lattice. Null where the
// instruction set has no such loops.
struct LatticeKernels {
  void (*analyze)(const double* x, std::size_t count, const Lattice& lattice, double* const* out);
  void (*synthesize)(const double* low, const double* high, std::size_t pairs,
                     const Lattice& lattice, double* y);
};

// Between `count` interleaved frames and one run of doubles a channel.
struct SampleKernels {
  void (*decode)(SampleFormat format, const char* bytes, std::size_t count,
                 std::span<double* const> channels);
  // Rounds PCM to the nearest step, and returns how many samples it clipped.
  std::uint64_t (*encode)(SampleFormat format, std::span<const double* const> channels,
                          std::size_t count, char* bytes);
  // Whether no magnitude is above `limit`. NaN is above everything.
  bool (*within)(std::span<const double> values, double limit);
};

// Everything compiled for one instruction set.
struct Kernels {
  std::string_view name;
  std::tuple<StepKernels<double>, StepKernels<float>> by_precision;
  LatticeKernels lattices;
  SampleKernels samples;

  template <class T>
  const StepKernels<T>& steps() const {
    return std::get<StepKernels<T>>(by_precision);
  }
};

// Those that this processor can run, the widest first.
const std::vector<Kernels>& supported_kernels();

// The widest that WAVEBANK_SIMD allows.
const Kernels& kernels();

// Lets a test visit every instruction set. Not while a transform runs.
void use_kernels(const Kernels& chosen);

}  // namespace wavebank
