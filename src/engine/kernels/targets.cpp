// Highway compiles this file, and with it the kernels, once for each instruction set.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <utility>

#include "engine/kernels/dispatch.hpp"
#include "engine/kernels/lattice.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/kernels/targets.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "engine/kernels/sliding-inl.hpp"

#include "engine/kernels/groups-inl.hpp"
#include "engine/kernels/lattice-inl.hpp"
#include "engine/kernels/samples-inl.hpp"
#include "engine/kernels/steps-inl.hpp"

namespace wavebank::HWY_NAMESPACE {
namespace {

template <class T>
constexpr StepKernels<T> steps{analyze<T>, analyze_dilated<T>, synthesize<T>,
                               synthesize_dilated<T>};

Kernels named(std::string_view name) {
  return {name, {steps<double>, steps<float>}, lattices, {decode, encode, within}};
}

}  // namespace
}  // namespace wavebank::HWY_NAMESPACE

#if HWY_ONCE
namespace wavebank {

// The compiler asks the processor, not libhwy: loading that library calibrates a timer, which
// takes longer than transforming a short recording.
const std::vector<Kernels>& supported_kernels() {
  static const std::vector<Kernels> supported = [] {
    std::vector<Kernels> found;
#if defined(__x86_64__)
    __builtin_cpu_init();
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                      __builtin_cpu_supports("bmi2");
    const bool avx512 = __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
                        __builtin_cpu_supports("avx512bw");
    if (avx2 && avx512) found.push_back(N_AVX3::named("avx512"));
    if (avx2) found.push_back(N_AVX2::named("avx2"));
    if (__builtin_cpu_supports("sse4.2")) found.push_back(N_SSE4::named("sse4"));
    found.push_back(WAVEBANK_SCALAR_NAMESPACE::named("scalar"));
#else
    found.push_back(HWY_NAMESPACE::named(HWY_TARGET == HWY_NEON ? "neon" : "scalar"));
#endif
    return found;
  }();
  return supported;
}

}  // namespace wavebank
#endif
