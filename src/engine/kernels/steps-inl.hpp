// The filtering loops, each for one group of outputs and then for a run. Included once for each
// instruction set.

HWY_BEFORE_NAMESPACE();
namespace wavebank::HWY_NAMESPACE {
namespace {

// out[k][i] = sum_t r_k[t] x[2i + t]
template <std::size_t Channels, std::size_t Vectors, class D, class T>
HWY_INLINE void analyze_group(D d, const T* x, const T* r, std::size_t length, T* const* out,
                              std::size_t i) {
  constexpr std::size_t sums = Vectors * ByTwo::sums_per_vector;
  fetch_ahead<2 * Vectors>(d, x + 2 * i);
  for (std::size_t k = 1; k < Channels; ++k) fetch_ahead<Vectors>(d, out[k] + i);
  Sums<D, Channels, sums> sum(d);
  ByTwo::each_tap<sums>(
      d, x + 2 * i, length, [&](std::size_t t, std::size_t u, auto samples) WAVEBANK_INLINED {
        for (std::size_t k = 0; k < Channels; ++k) {
          sum[k][u] = hn::MulAdd(ByTwo::taps(d, r + k * length + t), samples, sum[k][u]);
        }
      });
  for (std::size_t k = 0; k < Channels; ++k) {
    for (std::size_t u = 0; u < Vectors; ++u) {
      hn::StoreU(ByTwo::outputs(d, &sum[k][u * ByTwo::sums_per_vector]), d,
                 out[k] + i + u * hn::Lanes(d));
    }
  }
}

// out[k][i] = sum_t r_k[t] x[i + dilation t]
template <std::size_t Channels, std::size_t Vectors, class D, class T>
HWY_INLINE void analyze_dilated_group(D d, const T* x, const T* r, std::size_t length,
                                      std::size_t dilation, T* const* out, std::size_t i) {
  const std::size_t lanes = hn::Lanes(d);
  for (std::size_t k = 0; k < Channels; ++k) fetch_ahead<Vectors>(d, out[k] + i);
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

// y[0] = sum_k sum_p r_k[2p + 1] c_k[i + p], y[1] the same with r_k[2p], and so on for each i
template <std::size_t Vectors, class D, class T>
HWY_INLINE void synthesize_group(D d, std::span<const Term<T>> terms, std::size_t length,
                                 std::size_t i, T* y) {
  fetch_ahead<2 * Vectors>(d, y);
  Sums<D, 2, Vectors> sum(d);  // of the even and of the odd samples
  for (const Term<T>& term : terms) {
    const T* r = term.taps;
    fetch_ahead<Vectors>(d, term.coefficients + i);
    slide<1, Vectors>(d, term.coefficients + i, length / 2,
                      [&](std::size_t p, std::size_t u, auto c) WAVEBANK_INLINED {
                        sum[0][u] = hn::MulAdd(hn::Set(d, r[2 * p + 1]), c, sum[0][u]);
                        sum[1][u] = hn::MulAdd(hn::Set(d, r[2 * p]), c, sum[1][u]);
                      });
  }
  for (std::size_t u = 0; u < Vectors; ++u) {
    store_interleaved(d, sum[0][u], sum[1][u], y + 2 * u * hn::Lanes(d));
  }
}

// y[i] = sum_k sum_t r_k[t] c_k[i + dilation t]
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
  in_twos_or_three(filters.channels, [&]<class Channels>(Channels, std::size_t k) WAVEBANK_INLINED {
    const T* r = filters.taps + k * filters.length;
    const auto to = own_copy<Channels::value>(out + k);
    in_groups<T, 4 / ByTwo::sums_per_vector, Channels::value == 2>(
        count, filters.length,
        [=](auto d, auto vectors, auto length, std::size_t i) WAVEBANK_INLINED {
          analyze_group<Channels::value, vectors>(d, x, r, length, to.data(), i);
        });
  });
}

template <class T>
void analyze_dilated(const T* x, std::size_t count, const Filters<T>& filters, std::size_t dilation,
                     T* const* out) {
  in_twos_or_three(filters.channels, [&]<class Channels>(Channels, std::size_t k) WAVEBANK_INLINED {
    const T* r = filters.taps + k * filters.length;
    const auto to = own_copy<Channels::value>(out + k);
    in_groups<T, 4>(count, filters.length,
                    [=](auto d, auto vectors, auto length, std::size_t i) WAVEBANK_INLINED {
                      analyze_dilated_group<Channels::value, vectors>(d, x, r, length, dilation,
                                                                      to.data(), i);
                    });
  });
}

template <class T>
void synthesize(std::span<const Term<T>> terms, std::size_t filter_length, std::size_t first,
                std::size_t pairs, T* y) {
  in_groups<T, 6, /*Unrolled=*/HWY_TARGET == HWY_AVX3>(
      pairs, filter_length, [=](auto d, auto vectors, auto length, std::size_t i) WAVEBANK_INLINED {
        synthesize_group<vectors>(d, terms, length, first + i, y + 2 * i);
      });
}

template <class T>
void synthesize_dilated(std::span<const Term<T>> terms, std::size_t filter_length,
                        std::size_t dilation, std::size_t count, T* y) {
  in_groups<T, 8>(count, filter_length,
                  [=](auto d, auto vectors, auto length, std::size_t i) WAVEBANK_INLINED {
                    synthesize_dilated_group<vectors>(d, terms, length, dilation, i, y);
                  });
}

}  // namespace
}  // namespace wavebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
