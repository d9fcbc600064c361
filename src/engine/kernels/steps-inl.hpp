// The filtering loops; kernels.hpp gives their formulas. Included once for each instruction set.
//
// Each works on a group of outputs whose sums stay in registers while the taps go by. The sums are
// independent, and there are enough of them to hide the latency of a multiply-add.

HWY_BEFORE_NAMESPACE();
namespace wavebank::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <class D, std::size_t Rows, std::size_t Columns>
struct Sums : std::array<std::array<hn::Vec<D>, Columns>, Rows> {
  HWY_INLINE explicit Sums(D d) {
    for (auto& row : *this) {
      for (auto& sum : row) sum = hn::Zero(d);
    }
  }
};

// A load that feeds several multiply-adds. Left alone, GCC repeats it inside each of them.
template <class D>
HWY_INLINE auto load_once(D d, const hn::TFromD<D>* from) {
  auto vector = hn::LoadU(d, from);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  asm("" : "+v"(vector.raw));
#endif
  return vector;
}

// Covers `count` outputs with calls of `group(d, vectors, first)`. The last group steps back to end
// at the end, making a few outputs twice; a run shorter than a vector goes a lane at a time.
template <class T, std::size_t Vectors, class Group>
HWY_INLINE void in_groups(std::size_t count, const Group& group) {
  const auto cover = [&](auto d, auto vectors) HWY_ATTR {
    const std::size_t size = hn::Lanes(d) * vectors;
    if (count < size) return false;
    for (std::size_t i = 0; i < count; i += size) group(d, vectors, std::min(i, count - size));
    return true;
  };
  constexpr std::integral_constant<std::size_t, 1> one;
  if (cover(hn::ScalableTag<T>(), std::integral_constant<std::size_t, Vectors>())) return;
  if (cover(hn::ScalableTag<T>(), one)) return;
  cover(hn::CappedTag<T, 1>(), one);
}

// Calls `run(channels, first)` for the channels of a bank two at a time, or the last three at once.
template <class Run>
HWY_INLINE void in_twos_or_three(std::size_t channels, const Run& run) {
  for (std::size_t k = 0; k + 1 < channels; k += 2) {
    if (k + 3 == channels) return run(std::integral_constant<std::size_t, 3>(), k);
    run(std::integral_constant<std::size_t, 2>(), k);
  }
}

// Taps r[0], r[1], r[0], r[1], ... to meet the vector of samples that has number `u`.
template <class D, class T>
HWY_INLINE auto alternating(D d, const T* r, std::size_t u) {
  if constexpr (hn::MaxLanes(d) == 1) {
    return hn::Set(d, r[u % 2]);
  } else if constexpr (sizeof(T) == 8) {
    return hn::LoadDup128(d, r);
  } else {
    double both;
    std::memcpy(&both, r, sizeof both);
    return hn::BitCast(d, hn::Set(hn::Repartition<double, D>(), both));
  }
}

// The sums of neighbouring lanes of `low`, then of `high`.
template <class D, class V>
HWY_INLINE V add_neighbours(D d, V low, V high) {
  if constexpr (hn::MaxLanes(d) == 1) {
    return hn::Add(low, high);
  } else {
    // Unqualified, since the scalar target does not declare these two.
    return hn::Add(ConcatEven(d, high, low), ConcatOdd(d, high, low));
  }
}

// The samples are never split into even and odd. With the taps alternating, even lanes gather the
// even half of an output's sum and odd lanes the odd half, and one addition joins them.
template <std::size_t Channels, std::size_t Vectors, class D, class T>
HWY_INLINE void analyze_group(D d, const T* x, const T* r, std::size_t length, T* const* out,
                              std::size_t i) {
  const std::size_t lanes = hn::Lanes(d);
  Sums<D, Channels, 2 * Vectors> sum(d);
  for (std::size_t t = 0; t < length; t += 2) {
    for (std::size_t u = 0; u < 2 * Vectors; ++u) {
      const auto samples = load_once(d, x + 2 * i + t + u * lanes);
      for (std::size_t k = 0; k < Channels; ++k) {
        sum[k][u] = hn::MulAdd(alternating(d, r + k * length + t, u), samples, sum[k][u]);
      }
    }
  }
  for (std::size_t k = 0; k < Channels; ++k) {
    for (std::size_t u = 0; u < Vectors; ++u) {
      hn::StoreU(add_neighbours(d, sum[k][2 * u], sum[k][2 * u + 1]), d, out[k] + i + u * lanes);
    }
  }
}

template <std::size_t Channels, std::size_t Vectors, class D, class T>
HWY_INLINE void analyze_dilated_group(D d, const T* x, const T* r, std::size_t length,
                                      std::size_t dilation, T* const* out, std::size_t i) {
  const std::size_t lanes = hn::Lanes(d);
  Sums<D, Channels, Vectors> sum(d);
  for (std::size_t t = 0; t < length; ++t) {
    for (std::size_t u = 0; u < Vectors; ++u) {
      const auto samples = load_once(d, x + i + dilation * t + u * lanes);
      for (std::size_t k = 0; k < Channels; ++k) {
        sum[k][u] = hn::MulAdd(hn::Set(d, r[k * length + t]), samples, sum[k][u]);
      }
    }
  }
  for (std::size_t k = 0; k < Channels; ++k) {
    for (std::size_t u = 0; u < Vectors; ++u) hn::StoreU(sum[k][u], d, out[k] + i + u * lanes);
  }
}

template <std::size_t Vectors, class D, class T>
HWY_INLINE void synthesize_group(D d, std::span<const Term<T>> terms, std::size_t length,
                                 std::size_t i, T* y) {
  const std::size_t lanes = hn::Lanes(d);
  Sums<D, 2, Vectors> sum(d);  // of the even and of the odd samples
  for (const auto [c, r] : terms) {
    for (std::size_t p = 0; p < length / 2; ++p) {
      for (std::size_t u = 0; u < Vectors; ++u) {
        const auto coefficients = load_once(d, c + i + p + u * lanes);
        sum[0][u] = hn::MulAdd(hn::Set(d, r[2 * p + 1]), coefficients, sum[0][u]);
        sum[1][u] = hn::MulAdd(hn::Set(d, r[2 * p]), coefficients, sum[1][u]);
      }
    }
  }
  for (std::size_t u = 0; u < Vectors; ++u) {
    hn::StoreInterleaved2(sum[0][u], sum[1][u], d, y + 2 * u * lanes);
  }
}

template <std::size_t Vectors, class D, class T>
HWY_INLINE void synthesize_dilated_group(D d, std::span<const Term<T>> terms, std::size_t length,
                                         std::size_t dilation, std::size_t i, T* y) {
  const std::size_t lanes = hn::Lanes(d);
  Sums<D, 1, Vectors> sum(d);
  for (const auto [c, r] : terms) {
    for (std::size_t t = 0; t < length; ++t) {
      for (std::size_t u = 0; u < Vectors; ++u) {
        const auto coefficients = hn::LoadU(d, c + i + dilation * t + u * lanes);
        sum[0][u] = hn::MulAdd(hn::Set(d, r[t]), coefficients, sum[0][u]);
      }
    }
  }
  for (std::size_t u = 0; u < Vectors; ++u) hn::StoreU(sum[0][u], d, y + i + u * lanes);
}

template <class T>
void analyze(const T* x, std::size_t count, const Filters<T>& filters, T* const* out) {
  const std::size_t length = filters.length;
  in_twos_or_three(filters.channels, [&]<class Channels>(Channels, std::size_t k) HWY_ATTR {
    const T* r = filters.taps + k * length;
    in_groups<T, 2>(count, [=](auto d, auto vectors, std::size_t i) HWY_ATTR {
      analyze_group<Channels::value, vectors>(d, x, r, length, out + k, i);
    });
  });
}

template <class T>
void analyze_dilated(const T* x, std::size_t count, const Filters<T>& filters, std::size_t dilation,
                     T* const* out) {
  const std::size_t length = filters.length;
  in_twos_or_three(filters.channels, [&]<class Channels>(Channels, std::size_t k) HWY_ATTR {
    const T* r = filters.taps + k * length;
    in_groups<T, 4>(count, [=](auto d, auto vectors, std::size_t i) HWY_ATTR {
      analyze_dilated_group<Channels::value, vectors>(d, x, r, length, dilation, out + k, i);
    });
  });
}

template <class T>
void synthesize(std::span<const Term<T>> terms, std::size_t length, std::size_t first,
                std::size_t pairs, T* y) {
  in_groups<T, 4>(pairs, [=](auto d, auto vectors, std::size_t i) HWY_ATTR {
    synthesize_group<vectors>(d, terms, length, first + i, y + 2 * i);
  });
}

template <class T>
void synthesize_dilated(std::span<const Term<T>> terms, std::size_t length, std::size_t dilation,
                        std::size_t count, T* y) {
  in_groups<T, 8>(count, [=](auto d, auto vectors, std::size_t i) HWY_ATTR {
    synthesize_dilated_group<vectors>(d, terms, length, dilation, i, y);
  });
}

}  // namespace
}  // namespace wavebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
