// Highway compiles this file, and with it the loops of denoising, once for each instruction set.

#include "engine/kernels/dispatch.hpp"
#include "shrink/loops.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shrink/targets.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "shrink/loops-inl.hpp"

#if HWY_ONCE
namespace wavebank {

template <class T>
const ShrinkLoops<T>& shrink_loops() {
  return WAVEBANK_DISPATCH(loops_of<T>);
}

template const ShrinkLoops<double>& shrink_loops();
template const ShrinkLoops<float>& shrink_loops();

}  // namespace wavebank
#endif
