#pragma once

#include <algorithm>
#include <cstdint>

#include <wavebank/transform.hpp>

#include "base/names.hpp"

namespace wavebank {

inline constexpr Names<Mode, 9> modes{{"periodization", "zero", "constant", "symmetric", "reflect",
                                       "periodic", "smooth", "antisymmetric", "antireflect"}};
inline constexpr Names<Mode, 9> matlab_modes{
    {"per", "zpd", "sp0", "sym", "symw", "ppd", "sp1", "asym", "asymw"}};

// The remainder that is never negative.
constexpr std::int64_t wrapped(std::int64_t index, std::int64_t period) {
  return ((index % period) + period) % period;
}

// Sample i, for any i, of the extension of a signal whose n samples are x(0) .. x(n - 1).
template <class T, class Signal>
T extended(Mode mode, const Signal& x, std::int64_t n, std::int64_t i) {
  if (i >= 0 && i < n) return x(i);
  const std::int64_t end = i < 0 ? 0 : n - 1;
  const std::int64_t inward = i < 0 ? 1 : -1;
  const auto mirrored = [&](std::int64_t j) { return extended<T>(mode, x, n, j); };
  switch (mode) {
    case Mode::periodization:  // an odd length repeats its last sample
      return x(std::min(wrapped(i, n + n % 2), n - 1));
    case Mode::periodic:
      return x(wrapped(i, n));
    case Mode::constant:
      return x(end);
    case Mode::symmetric:
      return mirrored(2 * end - i - inward);
    case Mode::antisymmetric:
      return -mirrored(2 * end - i - inward);
    case Mode::reflect:
      return n == 1 ? x(0) : mirrored(2 * end - i);
    case Mode::antireflect:
      return n == 1 ? x(0) : 2 * x(end) - mirrored(2 * end - i);
    case Mode::smooth:
      return n == 1 ? x(0) : x(end) + T((end - i) * inward) * (x(end) - x(end + inward));
    case Mode::zero:
      break;
  }
  return 0;
}

}  // namespace wavebank
