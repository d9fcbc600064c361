#pragma once

// For a file whose name ends in targets.cpp, which Highway compiles once for each instruction set:
//
//   #include "engine/kernels/dispatch.hpp"
//   #undef HWY_TARGET_INCLUDE
//   #define HWY_TARGET_INCLUDE "path/of/targets.cpp"
//   #include <hwy/foreach_target.h>
//   #include <hwy/highway.h>
//   ... loops, and a constant `table` of pointers to them, in wavebank::HWY_NAMESPACE ...
//   #if HWY_ONCE
//   const Table& chosen_table() { return WAVEBANK_DISPATCH(table); }
//   #endif

#include "engine/kernels/kernels.hpp"

// The kernels keep vectors in arrays, which the sizeless ones of SVE and RISC-V do not allow.
#if defined(__x86_64__)
#define HWY_COMPILE_ALL_ATTAINABLE
#else
#define HWY_COMPILE_ONLY_STATIC
#endif
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

#include <hwy/detect_targets.h>

// For a lambda that works on vectors.
#define WAVEBANK_INLINED HWY_ATTR __attribute__((always_inline))

#if HWY_TARGETS & HWY_EMU128
#define WAVEBANK_SCALAR_NAMESPACE N_EMU128
#else
#define WAVEBANK_SCALAR_NAMESPACE N_SCALAR
#endif

// The copy of `symbol` that was compiled for the same instruction set as kernels().
#if defined(__x86_64__)
#define WAVEBANK_DISPATCH(symbol)              \
  (kernels().name == "avx512" ? N_AVX3::symbol \
   : kernels().name == "avx2" ? N_AVX2::symbol \
   : kernels().name == "sse4" ? N_SSE4::symbol \
                              : WAVEBANK_SCALAR_NAMESPACE::symbol)
#else
#define WAVEBANK_DISPATCH(symbol) HWY_NAMESPACE::symbol
#endif
