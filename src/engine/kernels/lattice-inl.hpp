// The filtering loops of a bank that has a lattice. Included once for each instruction set, of
// which only the two that were measured to gain have them.

HWY_BEFORE_NAMESPACE();
namespace wavebank::HWY_NAMESPACE {
namespace {

#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2

constexpr hn::ScalableTag<double> doubles;
using Doubles = hn::Vec<hn::ScalableTag<double>>;

#if HWY_TARGET == HWY_AVX3

// A stretch of one sequence in registers, in its natural order.
struct Stretch : std::array<Doubles, 8> {
  static constexpr std::size_t length = 64;

  HWY_INLINE void load(const double* from) {
    for (std::size_t n = 0; n < size(); ++n) (*this)[n] = hn::LoadU(doubles, from + 8 * n);
  }

  HWY_INLINE void store(double* to) const {
    for (std::size_t n = 0; n < size(); ++n) hn::StoreU((*this)[n], doubles, to + 8 * n);
  }

  static HWY_INLINE void load_pairs(const double* from, Stretch& even, Stretch& odd) {
    for (std::size_t n = 0; n < even.size(); ++n) {
      const Doubles low = load_once(doubles, from + 16 * n);
      const Doubles high = load_once(doubles, from + 16 * n + 8);
      even[n] = hn::ConcatEven(doubles, high, low);
      odd[n] = hn::ConcatOdd(doubles, high, low);
    }
  }

  static HWY_INLINE void store_pairs(const Stretch& even, const Stretch& odd, double* to) {
    for (std::size_t n = 0; n < even.size(); ++n) {
      store_interleaved(doubles, even[n], odd[n], to + 16 * n);
    }
  }

  // Moves every value one place on. `earlier` is the last vector of the stretch before.
  HWY_INLINE void delay(Doubles earlier) {
    for (std::size_t n = size(); n-- > 0;) {
      (*this)[n] = shifted<7>(doubles, n > 0 ? (*this)[n - 1] : earlier, (*this)[n]);
    }
  }
};

#else

// A stretch of one sequence in registers. Shuffles across a register are slow here, so each lane
// holds a quarter of the stretch, and a delay takes a value to the same lane of the next vector.
struct Stretch : std::array<Doubles, 6> {
  static constexpr std::size_t quarter = 6;
  static constexpr std::size_t length = 4 * quarter;

  // Lane j of `a` is from[j * gap], and that of `b` the value after it.
  static HWY_INLINE void gather(const double* from, std::size_t gap, Doubles& a, Doubles& b) {
    const Doubles low{_mm256_loadu2_m128d(from + 2 * gap, from)};
    const Doubles high{_mm256_loadu2_m128d(from + 3 * gap, from + gap)};
    a = hn::InterleaveLower(doubles, low, high);
    b = hn::InterleaveUpper(doubles, low, high);
  }

  static HWY_INLINE void scatter(Doubles a, Doubles b, double* to, std::size_t gap) {
    _mm256_storeu2_m128d(to + 2 * gap, to, hn::InterleaveLower(doubles, a, b).raw);
    _mm256_storeu2_m128d(to + 3 * gap, to + gap, hn::InterleaveUpper(doubles, a, b).raw);
  }

  HWY_INLINE void load(const double* from) {
    for (std::size_t n = 0; n < quarter; n += 2)
      gather(from + n, quarter, (*this)[n], (*this)[n + 1]);
  }

  HWY_INLINE void store(double* to) const {
    for (std::size_t n = 0; n < quarter; n += 2)
      scatter((*this)[n], (*this)[n + 1], to + n, quarter);
  }

  static HWY_INLINE void load_pairs(const double* from, Stretch& even, Stretch& odd) {
    for (std::size_t n = 0; n < quarter; ++n) gather(from + 2 * n, 2 * quarter, even[n], odd[n]);
  }

  static HWY_INLINE void store_pairs(const Stretch& even, const Stretch& odd, double* to) {
    for (std::size_t n = 0; n < quarter; ++n) scatter(even[n], odd[n], to + 2 * n, 2 * quarter);
  }

  // Moves every value one place on. `earlier` is the last vector of the stretch before.
  HWY_INLINE void delay(Doubles earlier) {
    const Doubles middle = hn::ConcatLowerUpper(doubles, back(), earlier);
    const Doubles first{_mm256_shuffle_pd(middle.raw, back().raw, 0b0101)};
    *this = {first, (*this)[0], (*this)[1], (*this)[2], (*this)[3], (*this)[4]};
  }
};

#endif

// Takes two sequences through a lattice. Analysis reads them interleaved in one run and writes two
// runs; synthesis does the reverse.
template <bool Analyzes>
class LatticeRun {
 public:
  using In = std::array<const double*, 2>;
  using Out = std::array<double*, 2>;

  // Makes `count` outputs of as many inputs and one more for each rotation. What does not fill a
  // stretch goes through the same arithmetic in a padded copy, so no bit depends on its place.
  static void run(const Lattice& lattice, In in, std::size_t count, Out out) {
    constexpr std::size_t length = Stretch::length;
    const std::size_t lag = lattice.rotations.size();
    Carried carried;
    for (std::size_t n = 0; n < lag; ++n) carried[n] = hn::Zero(doubles);
    for (std::size_t i = 0, end = 0; i < count + lag; i = end) {
      end = std::min(i + length, count + lag);
      if (i >= lag && end == i + length) {
        constexpr std::size_t vectors = length / hn::MaxLanes(doubles);
        fetch_ahead<2 * vectors>(doubles, (Analyzes ? in[0] : out[0]) + 2 * i);
        fetch_ahead<vectors>(doubles, (Analyzes ? out[1] : in[1]) + i);
        step(lattice, carried, moved<Analyzes>(in, i), moved<!Analyzes>(out, i - lag));
        continue;
      }
      std::array<double, 2 * length> padded{};
      const Out spare{padded.data(), padded.data() + length};
      const In made{spare[0], spare[1]};
      copy<Analyzes>(moved<Analyzes>(in, i), end - i, spare);
      step(lattice, carried, made, spare);
      const std::size_t from = std::max(i, lag);
      copy<!Analyzes>(moved<!Analyzes>(made, from - i), end - from,
                      moved<!Analyzes>(out, from - lag));
    }
  }

 private:
  using Carried = std::array<Doubles, Lattice::most_rotations>;  // by each delay
  static_assert(Lattice::most_rotations < Stretch::length);

  template <bool Interleaved, class Runs>
  static HWY_INLINE Runs moved(Runs runs, std::size_t by) {
    return Interleaved ? Runs{runs[0] + 2 * by} : Runs{runs[0] + by, runs[1] + by};
  }

  template <bool Interleaved>
  static HWY_INLINE void copy(In from, std::size_t count, Out to) {
    std::copy_n(from[0], Interleaved ? 2 * count : count, to[0]);
    if (!Interleaved) std::copy_n(from[1], count, to[1]);
  }

  static HWY_INLINE void step(const Lattice& lattice, Carried& carried, In in, Out out) {
    Stretch u;
    Stretch v;
    if constexpr (Analyzes) {
      Stretch::load_pairs(in[0], u, v);
    } else {
      u.load(in[0]);
      v.load(in[1]);
    }
    Doubles* earlier = carried.data();
    for (const double rotation : lattice.rotations) {
      const Doubles a = hn::Set(doubles, rotation);
      for (std::size_t n = 0; n < u.size(); ++n) {
        const Doubles before = u[n];
        u[n] = hn::MulAdd(a, v[n], before);
        v[n] = hn::NegMulAdd(a, before, v[n]);
      }
      const Doubles last = u.back();
      u.delay(*earlier);
      *earlier++ = last;
    }
    const auto mixed = [mix = lattice.mix](std::size_t row, Doubles x, Doubles y) WAVEBANK_INLINED {
      return hn::MulAdd(hn::Set(doubles, mix[2 * row]), x, hn::Set(doubles, mix[2 * row + 1]) * y);
    };
    for (std::size_t n = 0; n < u.size(); ++n) {
      const Doubles before = u[n];
      u[n] = mixed(0, before, v[n]);
      v[n] = mixed(1, before, v[n]);
    }
    if constexpr (Analyzes) {
      u.store(out[0]);
      v.store(out[1]);
    } else {
      Stretch::store_pairs(u, v, out[0]);
    }
  }
};

void analyze_lattice(const double* x, std::size_t count, const Lattice& lattice,
                     double* const* out) {
  LatticeRun<true>::run(lattice, {x}, count, {out[0], out[1]});
}

void synthesize_lattice(const double* low, const double* high, std::size_t pairs,
                        const Lattice& lattice, double* y) {
  LatticeRun<false>::run(lattice, {low, high}, pairs, {y});
}

constexpr LatticeKernels lattices{analyze_lattice, synthesize_lattice};

#else

constexpr LatticeKernels lattices{};

#endif

}  // namespace
}  // namespace wavebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
