// Highway compiles this file, and with it the kernels, once for each instruction set.

#include "engine/kernels/kernels.hpp"

// The kernels keep vectors in arrays, which the sizeless ones of SVE and RISC-V do not allow.
#if defined(__x86_64__)
#define HWY_COMPILE_ALL_ATTAINABLE
#else
#define HWY_COMPILE_ONLY_STATIC
#endif
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <utility>

// For a lambda that works on vectors.
#define WAVEBANK_INLINED HWY_ATTR __attribute__((always_inline))

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/kernels/targets.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "engine/kernels/sliding-inl.hpp"

#include "engine/kernels/groups-inl.hpp"
#include "engine/kernels/samples-inl.hpp"
#include "engine/kernels/steps-inl.hpp"

namespace wavebank::HWY_NAMESPACE {
namespace {

template <class T>
constexpr StepKernels<T> steps{analyze<T>, analyze_dilated<T>, synthesize<T>,
                               synthesize_dilated<T>};

Kernels named(std::string_view name) {
  return {name, {steps<double>, steps<float>}, {decode, encode, within}};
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
#if HWY_TARGETS & HWY_EMU128
    found.push_back(N_EMU128::named("scalar"));
#else
    found.push_back(N_SCALAR::named("scalar"));
#endif
#else
    found.push_back(HWY_NAMESPACE::named(HWY_TARGET == HWY_NEON ? "neon" : "scalar"));
#endif
    return found;
  }();
  return supported;
}

}  // namespace wavebank
#endif
