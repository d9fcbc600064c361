// A Stockham FFT, decimated in time. Included once for each instruction set.
//
// Between two passes, element k * m + j holds bin k of the transform of the samples j, j + m,
// j + 2m and so on. Each pass divides m by four, and writes four contiguous quarters. While m is at
// least a vector, the four inputs of a butterfly are whole vectors. After that they lie among each
// other's lanes. So that they can then be parted by taking even and odd lanes, the first pass puts
// the lanes of each vector in bit-reversed order.

HWY_BEFORE_NAMESPACE();
namespace wavebank::HWY_NAMESPACE {
namespace {

template <class T>
class Fft {
 public:
  static void run(std::size_t size, const T* twiddles, Split<const T> in, Split<T> out,
                  std::size_t trim, T* scratch) {
    const std::size_t apart = staggered(size);
    Split<T> from{scratch, scratch + apart};
    Split<T> to{scratch + 2 * apart, scratch + 3 * apart};
    std::size_t m = size / fft_first_radix(size);
    if (fft_first_radix(size) == 4) {
      first_pass<4>(m, in, from);
    } else {
      first_pass<8>(m, in, from);
    }
    for (m /= 4; m >= fft_lanes; m /= 4) {
      wide_pass(size / 4, m, twiddles, from, to);
      twiddles += 6 * (size / 4 / m);
      std::swap(from, to);
    }
    narrow_pass<4>(size / 4, twiddles, from, to, 0);
    narrow_pass<1>(size / 4, twiddles + 6 * (size / 4), to, out, trim);
  }

  static void multiply_add(std::span<const T> response, std::int64_t first, T scale,
                           Split<const T> in, std::size_t in_size, Split<T> out,
                           std::size_t out_size) {
    for (std::size_t j = 0; j < response.size(); j += lanes) {
      const std::size_t bin = static_cast<std::size_t>(first) + j;
      const V gain = hn::LoadU(D(), response.data() + j) * hn::Set(D(), scale);
      const Complex x = load(in, bin & (in_size - 1));
      const Complex sum = load(out, bin & (out_size - 1));
      store({hn::MulAdd(gain, x.re, sum.re), hn::MulAdd(gain, x.im, sum.im)}, out,
            bin & (out_size - 1));
    }
  }

  static void multiply_fold(std::span<const T> response, std::int64_t first, T scale,
                            Split<const T> in, std::size_t in_size, Split<T> out,
                            std::size_t out_size) {
    for (std::size_t j = 0; j < out_size; j += lanes) {
      Complex sum{hn::Zero(D()), hn::Zero(D())};
      for (std::size_t alias = j; alias < response.size(); alias += out_size) {
        const V gain = hn::LoadU(D(), response.data() + alias) * hn::Set(D(), scale);
        const Complex x = load(in, (static_cast<std::size_t>(first) + alias) & (in_size - 1));
        sum = {hn::MulAdd(gain, x.re, sum.re), hn::MulAdd(gain, x.im, sum.im)};
      }
      store(sum, out, (static_cast<std::size_t>(first) + j) & (out_size - 1));
    }
  }

 private:
  using D = hn::CappedTag<T, fft_lanes>;
  using V = hn::Vec<D>;
  static constexpr std::size_t lanes = hn::MaxLanes(D());

  struct Complex {
    V re, im;
  };
  using Four = std::array<Complex, 4>;

  static HWY_INLINE Complex load(Split<const T> from, std::size_t i) {
    return {hn::LoadU(D(), from.re + i), hn::LoadU(D(), from.im + i)};
  }

  static HWY_INLINE void store(Complex value, Split<T> to, std::size_t i) {
    hn::StoreU(value.re, D(), to.re + i);
    hn::StoreU(value.im, D(), to.im + i);
  }

  static HWY_INLINE Complex plus(Complex a, Complex b) { return {a.re + b.re, a.im + b.im}; }
  static HWY_INLINE Complex minus(Complex a, Complex b) { return {a.re - b.re, a.im - b.im}; }
  static HWY_INLINE Complex times(Complex a, Complex b) {
    return {hn::NegMulAdd(a.im, b.im, a.re * b.re), hn::MulAdd(a.im, b.re, a.re * b.im)};
  }

  static HWY_INLINE Four butterfly(Complex a, Complex b, Complex c, Complex d) {
    const Complex even_sum = plus(a, c);
    const Complex even = minus(a, c);
    const Complex odd_sum = plus(b, d);
    const Complex odd = minus(b, d);
    return {plus(even_sum, odd_sum), Complex{even.re + odd.im, even.im - odd.re},
            minus(even_sum, odd_sum), Complex{even.re - odd.im, even.im + odd.re}};
  }

  // It needs no table of twiddle factors, since k is 0.
  template <std::size_t Radix>
  static HWY_INLINE void first_pass(std::size_t m, Split<const T> in, Split<T> out) {
    static constexpr auto order = [] {
      std::array<hwy::MakeSigned<T>, lanes> reversed{};
      for (std::size_t i = 1; i < lanes; ++i) reversed[i] = reversed[i / 2] / 2 + i % 2 * lanes / 2;
      return reversed;
    }();
    const auto indices = hn::SetTableIndices(D(), order.data());
    for (std::size_t j = 0; j < m; j += lanes) {
      const auto put = [&](std::size_t k, Complex value) WAVEBANK_INLINED {
        store({hn::TableLookupLanes(value.re, indices), hn::TableLookupLanes(value.im, indices)},
              out, k * m + j);
      };
      const auto four_from = [&](std::size_t i) WAVEBANK_INLINED {
        const std::size_t apart = Radix / 4 * m;
        return butterfly(load(in, i), load(in, i + apart), load(in, i + 2 * apart),
                         load(in, i + 3 * apart));
      };
      const Four even = four_from(j);
      if constexpr (Radix == 4) {
        for (std::size_t k = 0; k < 4; ++k) put(k, even[k]);
      } else {
        // Bin k of the odd samples is turned by k eighths of a circle.
        const V root = hn::Set(D(), std::numbers::sqrt2_v<T> / 2);
        Four odd = four_from(j + m);
        odd[1] = {(odd[1].re + odd[1].im) * root, (odd[1].im - odd[1].re) * root};
        odd[2] = {odd[2].im, hn::Neg(odd[2].re)};
        odd[3] = {(odd[3].im - odd[3].re) * root, (odd[3].re + odd[3].im) * hn::Neg(root)};
        for (std::size_t k = 0; k < 4; ++k) {
          put(k, plus(even[k], odd[k]));
          put(k + 4, minus(even[k], odd[k]));
        }
      }
    }
  }

  // All lanes share their twiddle factors.
  static HWY_INLINE void wide_pass(std::size_t quarter, std::size_t m, const T* twiddles,
                                   Split<const T> in, Split<T> out) {
    for (std::size_t start = 0; start < quarter; start += m, twiddles += 6) {
      const Complex w1{hn::Set(D(), twiddles[0]), hn::Set(D(), twiddles[1])};
      const Complex w2{hn::Set(D(), twiddles[2]), hn::Set(D(), twiddles[3])};
      const Complex w3{hn::Set(D(), twiddles[4]), hn::Set(D(), twiddles[5])};
      for (std::size_t j = 0; j < m; j += lanes) {
        const std::size_t i = 4 * start + j;
        const Four y = butterfly(load(in, i), times(load(in, i + m), w1),
                                 times(load(in, i + 2 * m), w2), times(load(in, i + 3 * m), w3));
        for (std::size_t p = 0; p < 4; ++p) store(y[p], out, p * quarter + start + j);
      }
    }
  }

  // The even lanes of both, and their odd lanes.
  template <class Value>
  static HWY_INLINE std::array<Value, 2> unzip(Value low, Value high) {
    // Unqualified, because a target with one lane does not declare these.
    return {Value{ConcatEven(D(), high.re, low.re), ConcatEven(D(), high.im, low.im)},
            Value{ConcatOdd(D(), high.re, low.re), ConcatOdd(D(), high.im, low.im)}};
  }

  // The inputs of the butterflies whose first outputs are the vector at i.
  template <std::size_t M>
  static HWY_INLINE Four inputs(Split<const T> in, std::size_t i) {
    const std::size_t first = 4 * i - 3 * (i % M);
    constexpr std::size_t apart = std::max(M, lanes);
    const Four x{load(in, first), load(in, first + apart), load(in, first + 2 * apart),
                 load(in, first + 3 * apart)};
    if constexpr (M >= lanes) {
      return x;
    } else {
      const auto low = 2 * M == lanes ? std::array{x[0], x[1]} : unzip(x[0], x[1]);
      const auto high = 2 * M == lanes ? std::array{x[2], x[3]} : unzip(x[2], x[3]);
      const auto front = unzip(low[0], high[0]);
      const auto back = unzip(low[1], high[1]);
      return {front[0], front[1], back[0], back[1]};
    }
  }

  // Each lane has its own twiddle factors.
  template <std::size_t M>
  static HWY_INLINE void narrow_pass(std::size_t quarter, const T* twiddles, Split<const T> in,
                                     Split<T> out, std::size_t trim) {
    for (std::size_t i = 0; i < quarter; i += lanes) {
      const T* row = twiddles + 6 * i - 5 * (i % fft_lanes);
      const Split<const T> w{row, row + fft_lanes};
      const Four x = inputs<M>(in, i);
      const Four y = butterfly(x[0], times(x[1], load(w, 0)), times(x[2], load(w, 2 * fft_lanes)),
                               times(x[3], load(w, 4 * fft_lanes)));
      if (i >= trim) store(y[0], out, i - trim);
      store(y[1], out, quarter + i - trim);
      store(y[2], out, 2 * quarter + i - trim);
      if (i + trim < quarter) store(y[3], out, 3 * quarter + i - trim);
    }
  }
};

}  // namespace
}  // namespace wavebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
