// The loops that shrink/loops.hpp describes. Included once for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace wavebank::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Calls step(d, i) for whole vectors from `first` to `end`, and then for single lanes.
template <class T, class Step>
HWY_INLINE void by_vectors(std::size_t first, std::size_t end, const Step& step) {
  const hn::ScalableTag<T> full;
  std::size_t i = first;
  for (; i + hn::Lanes(full) <= end; i += hn::Lanes(full)) step(full, i);
  for (; i < end; ++i) step(hn::CappedTag<T, 1>(), i);
}

// Lane j holds x[-j].
template <class D>
HWY_INLINE auto load_backwards(D d, const hn::TFromD<D>* x) {
  if constexpr (hn::MaxLanes(D()) == 1) {
    return hn::LoadU(d, x);
  } else {
    return hn::Reverse(d, hn::LoadU(d, x + 1 - hn::Lanes(d)));
  }
}

template <class D, class V>
HWY_INLINE void store_backwards(V values, D d, hn::TFromD<D>* x) {
  if constexpr (hn::MaxLanes(D()) == 1) {
    hn::StoreU(values, d, x);
  } else {
    hn::StoreU(hn::Reverse(d, values), d, x + 1 - hn::Lanes(d));
  }
}

template <class T>
void multiply(const T* a, const T* b, std::size_t count, T* out) {
  by_vectors<T>(0, count, [=](auto d, std::size_t i) WAVEBANK_INLINED {
    hn::StoreU(hn::LoadU(d, a + i) * hn::LoadU(d, b + i), d, out + i);
  });
}

template <class T>
void multiply_add(const T* a, const T* b, std::size_t count, T* out) {
  by_vectors<T>(0, count, [=](auto d, std::size_t i) WAVEBANK_INLINED {
    hn::StoreU(hn::MulAdd(hn::LoadU(d, a + i), hn::LoadU(d, b + i), hn::LoadU(d, out + i)), d,
               out + i);
  });
}

template <class T>
void weighted_squares(const T* a, const T* weight, T scale, std::size_t count, T* out) {
  by_vectors<T>(0, count, [=](auto d, std::size_t i) WAVEBANK_INLINED {
    const auto value = hn::LoadU(d, a + i);
    hn::StoreU(value * value * hn::Set(d, scale) * hn::LoadU(d, weight + i), d, out + i);
  });
}

template <class T>
void add_block_products(const T* a, const T* b, T scale, std::size_t block, std::size_t blocks,
                        T* sums) {
  const hn::ScalableTag<T> d;
  for (std::size_t k = 0; k < blocks; ++k, a += block, b += block) {
    auto lanes = hn::Zero(d);
    std::size_t i = 0;
    for (; i + hn::Lanes(d) <= block; i += hn::Lanes(d)) {
      lanes = hn::MulAdd(hn::LoadU(d, a + i), hn::LoadU(d, b + i), lanes);
    }
    T sum = hn::GetLane(hn::SumOfLanes(d, lanes));
    for (; i < block; ++i) sum += a[i] * b[i];
    sums[k] += scale * sum;
  }
}

template <class T>
void add_ramped(const T* a, const T* weights, const T* rise, std::size_t block, std::size_t blocks,
                T* out) {
  for (std::size_t k = 0; k < blocks; ++k, a += block, out += block) {
    const T from = weights[k];
    const T change = weights[k + 1] - from;
    by_vectors<T>(0, block, [=](auto d, std::size_t i) WAVEBANK_INLINED {
      const auto weight = hn::MulAdd(hn::LoadU(d, rise + i), hn::Set(d, change), hn::Set(d, from));
      hn::StoreU(hn::MulAdd(hn::LoadU(d, a + i), weight, hn::LoadU(d, out + i)), d, out + i);
    });
  }
}

// 2 A[k] = Z[k] + conj Z[size - k], and 2i B[k] is their difference.
template <class T>
void pair_energies(PairSpectrum<T> pair, const T* weight, T scale_a, T scale_b, T* a, T* b) {
  by_vectors<T>(0, pair.size / 2 + 1, [=](auto d, std::size_t k) WAVEBANK_INLINED {
    const auto re = hn::LoadU(d, pair.re + k);
    const auto im = hn::LoadU(d, pair.im + k);
    const auto far_re = load_backwards(d, pair.re + pair.size - k);
    const auto far_im = load_backwards(d, pair.im + pair.size - k);
    const auto quarter = hn::LoadU(d, weight + k) * hn::Set(d, T(0.25));
    const auto of_a = hn::MulAdd(re + far_re, re + far_re, (im - far_im) * (im - far_im));
    const auto of_b = hn::MulAdd(re - far_re, re - far_re, (im + far_im) * (im + far_im));
    hn::StoreU(of_a * quarter * hn::Set(d, scale_a), d, a + k);
    hn::StoreU(of_b * quarter * hn::Set(d, scale_b), d, b + k);
  });
}

// a A + i b B = (a + b) / 2 Z[k] + (a - b) / 2 conj Z[size - k]
template <class T>
void scale_pair(PairSpectrum<T> pair, const T* a, const T* b, PairSpectrum<T> out) {
  by_vectors<T>(0, pair.size / 2 + 1, [=](auto d, std::size_t k) WAVEBANK_INLINED {
    const auto re = hn::LoadU(d, pair.re + k);
    const auto im = hn::LoadU(d, pair.im + k);
    const auto far_re = load_backwards(d, pair.re + pair.size - k);
    const auto far_im = load_backwards(d, pair.im + pair.size - k);
    const auto same = (hn::LoadU(d, a + k) + hn::LoadU(d, b + k)) * hn::Set(d, T(0.5));
    const auto crossed = (hn::LoadU(d, a + k) - hn::LoadU(d, b + k)) * hn::Set(d, T(0.5));
    hn::StoreU(hn::MulAdd(crossed, far_re, same * re), d, out.re + k);
    hn::StoreU(hn::NegMulAdd(crossed, far_im, same * im), d, out.im + k);
    store_backwards(hn::MulAdd(crossed, re, same * far_re), d, out.re + pair.size - k);
    store_backwards(hn::NegMulAdd(crossed, im, same * far_im), d, out.im + pair.size - k);
  });
}

template <class T>
void pilot_losses(const T* own, const T* around, T lone, T threshold, std::size_t count, T* loss,
                  T* gain) {
  by_vectors<T>(0, count, [=](auto d, std::size_t i) WAVEBANK_INLINED {
    const auto limit = hn::Set(d, threshold);
    const auto lost = hn::IfThenZeroElse(hn::LoadU(d, own + i) > hn::Set(d, lone),
                                         limit / hn::Max(hn::LoadU(d, around + i), limit));
    hn::StoreU(lost, d, loss + i);
    hn::StoreU(hn::Set(d, T(1)) - lost, d, gain + i);
  });
}

template <class T>
void wiener_losses(const T* energy, std::size_t count, T* loss, T* gain) {
  by_vectors<T>(0, count, [=](auto d, std::size_t i) WAVEBANK_INLINED {
    const auto one = hn::Set(d, T(1));
    const auto lost = one / (one + hn::LoadU(d, energy + i));
    hn::StoreU(lost, d, loss + i);
    hn::StoreU(one - lost, d, gain + i);
  });
}

template <class T>
constexpr ShrinkLoops<T> loops_of{multiply<T>,           multiply_add<T>, weighted_squares<T>,
                                  add_block_products<T>, add_ramped<T>,   pair_energies<T>,
                                  scale_pair<T>,         pilot_losses<T>, wiener_losses<T>};

}  // namespace
}  // namespace wavebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
