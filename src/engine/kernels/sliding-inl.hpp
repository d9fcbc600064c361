// How a vector of outputs sees its input: all that the filtering loops need to know of an
// instruction set. Included once for each.

HWY_BEFORE_NAMESPACE();
namespace wavebank::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <std::size_t N>
using Constant = std::integral_constant<std::size_t, N>;

// A load that feeds several multiply-adds. Left alone, GCC repeats it inside each of them.
template <class D>
HWY_INLINE auto load_once(D d, const hn::TFromD<D>* from) {
  auto vector = hn::LoadU(d, from);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  asm("" : "+v"(vector.raw));
#endif
  return vector;
}

// For t = 0 .. length - 1 in order, calls visit(t, u, v) for each vector v of a row, which has
// x[Stride * i + t] in its lane i.
template <std::size_t Stride, std::size_t Vectors, class D, class Visit>
HWY_INLINE void slide(D d, const hn::TFromD<D>* x, std::size_t length, const Visit& visit) {
  static_assert(Stride == 1 || hn::MaxLanes(D()) * Vectors == 1);
  for (std::size_t t = 0; t < length; ++t) {
    for (std::size_t u = 0; u < Vectors; ++u) visit(t, u, load_once(d, x + t + u * hn::Lanes(d)));
  }
}

template <class D, class V>
HWY_INLINE void store_interleaved(D d, V even, V odd, hn::TFromD<D>* to) {
  hn::StoreInterleaved2(even, odd, d, to);
}

#if HWY_TARGET == HWY_AVX3

template <class D>
concept Whole = std::is_same_v<D, hn::ScalableTag<hn::TFromD<D>>>;

template <Whole D, class V>
HWY_INLINE void store_interleaved(D d, V even, V odd, hn::TFromD<D>* to) {
  const hn::RebindToSigned<D> indices;
  const auto lane = hn::Iota(indices, 0);
  const auto source =
      hn::ShiftRight<1>(lane) +
      hn::IfThenElseZero(hn::TestBit(lane, hn::Set(indices, 1)), hn::Set(indices, hn::Lanes(d)));
  for (std::size_t half = 0; half < 2; ++half) {
    const auto from = (source + hn::Set(indices, half * hn::Lanes(d) / 2)).raw;
    if constexpr (sizeof(*to) == 8) {
      hn::StoreU(V{_mm512_permutex2var_pd(even.raw, from, odd.raw)}, d, to + half * hn::Lanes(d));
    } else {
      hn::StoreU(V{_mm512_permutex2var_ps(even.raw, from, odd.raw)}, d, to + half * hn::Lanes(d));
    }
  }
}

// The vector that starts `Shift` lanes into `low` and runs on into `high`.
template <std::size_t Shift, class D, class V>
HWY_INLINE V shifted(D d, V low, V high) {
  const hn::Full512<std::uint32_t> words;
  constexpr int count = Shift * sizeof(hn::TFromD<D>) / 4;
  if constexpr (Shift == 0) return low;
  return hn::BitCast(d, hn::Vec512<std::uint32_t>{_mm512_alignr_epi32(
                            hn::BitCast(words, high).raw, hn::BitCast(words, low).raw, count)});
}

// The lanes whose bits are set; the others are not touched in memory.
template <class D>
HWY_INLINE hn::Vec<D> load_lanes(D /*d*/, std::uint64_t bits, const hn::TFromD<D>* from) {
  if constexpr (sizeof(*from) == 8) {
    return {_mm512_maskz_loadu_pd(bits, from)};
  } else {
    return {_mm512_maskz_loadu_ps(bits, from)};
  }
}

// A 64-byte load at a new offset always straddles two cache lines. So the row is loaded and split
// once for as many taps as it has lanes, and moves along in registers.
template <std::size_t Stride, std::size_t Vectors, Whole D, class Visit>
HWY_INLINE void slide(D d, const hn::TFromD<D>* x, std::size_t length, const Visit& visit) {
  constexpr std::size_t lanes = hn::MaxLanes(D());
  for (std::size_t start = 0; start < length; start += Stride * lanes) {
    const std::uint64_t overhang = (1ULL << std::min(length - start - Stride, Stride * lanes)) - 1;
    std::array<std::array<hn::Vec<D>, 2>, Vectors + 1> row;
    for (std::size_t u = 0; u <= Vectors; ++u) {
      for (std::size_t half = 0; half < Stride; ++half) {
        const auto* from = x + start + (Stride * u + half) * lanes;
        row[u][half] =
            u < Vectors ? load_once(d, from) : load_lanes(d, overhang >> half * lanes, from);
      }
      if constexpr (Stride == 2) {
        row[u] = {hn::ConcatEven(d, row[u][1], row[u][0]), hn::ConcatOdd(d, row[u][1], row[u][0])};
      }
    }
    const auto step = [&](auto shift) WAVEBANK_INLINED {
      for (std::size_t phase = 0; phase < Stride; ++phase) {
        for (std::size_t u = 0; u < Vectors; ++u) {
          visit(start + Stride * shift + phase, u,
                shifted<shift>(d, row[u][phase], row[u + 1][phase]));
        }
      }
      return start + Stride * (shift + 1) < length;
    };
    [&]<std::size_t... Shift>(std::index_sequence<Shift...>) WAVEBANK_INLINED {
      return (step(Constant<Shift>()) && ...);
    }(std::make_index_sequence<lanes>());
  }
}

// Decimation as the formula has it: a lane for each output, and one tap for all lanes.
struct ByTwo {
  static constexpr std::size_t sums_per_vector = 1;

  template <std::size_t Count, class D, class Visit>
  static HWY_INLINE void each_tap(D d, const hn::TFromD<D>* x, std::size_t length,
                                  const Visit& visit) {
    slide<2, Count>(d, x, length, visit);
  }

  template <class D>
  static HWY_INLINE auto taps(D d, const hn::TFromD<D>* r) {
    return hn::Set(d, *r);
  }

  template <class D, class V>
  static HWY_INLINE V outputs(D /*d*/, const V* sums) {
    return *sums;
  }
};

#else

// With narrower vectors, loads are cheaper than shuffles, so the samples are not split. They meet
// the taps two at a time: even lanes gather the even half of an output's sum and odd lanes the odd
// half, and one addition joins them.
struct ByTwo {
  static constexpr std::size_t sums_per_vector = 2;

  template <std::size_t Count, class D, class Visit>
  static HWY_INLINE void each_tap(D d, const hn::TFromD<D>* x, std::size_t length,
                                  const Visit& visit) {
    const std::size_t lanes = hn::Lanes(d);
    for (std::size_t t = 0; t < length; t += 2) {
      for (std::size_t u = 0; u < Count; ++u) {
        visit(t + u * lanes % 2, u, load_once(d, x + t + u * lanes));
      }
    }
  }

  // r[0], r[1], r[0], r[1], ...
  template <class D>
  static HWY_INLINE auto taps(D d, const hn::TFromD<D>* r) {
    if constexpr (hn::MaxLanes(D()) == 1) {
      return hn::Set(d, *r);
    } else if constexpr (sizeof(*r) == 8) {
      return hn::LoadDup128(d, r);
    } else {
      double both;
      std::memcpy(&both, r, sizeof both);
      return hn::BitCast(d, hn::Set(hn::Repartition<double, D>(), both));
    }
  }

  template <class D, class V>
  static HWY_INLINE V outputs(D d, const V* sums) {
    if constexpr (hn::MaxLanes(D()) == 1) {
      return hn::Add(sums[0], sums[1]);
    } else {  // unqualified, since the scalar target does not declare these two
      return hn::Add(ConcatEven(d, sums[1], sums[0]), ConcatOdd(d, sums[1], sums[0]));
    }
  }

#if HWY_TARGET == HWY_AVX2
  // The same, but adding first, so that only one shuffle crosses the halves of the register.
  static HWY_INLINE auto outputs(hn::Full256<double> d, const hn::Vec256<double>* sums) {
    const auto mixed = InterleaveLower(d, sums[0], sums[1]) + InterleaveUpper(d, sums[0], sums[1]);
    return hn::Vec256<double>{_mm256_permute4x64_pd(mixed.raw, _MM_SHUFFLE(3, 1, 2, 0))};
  }
#endif
};

#endif

}  // namespace
}  // namespace wavebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
