// How a run of outputs is cut into groups whose sums stay in registers while the taps go by. The
// sums are independent, and there are enough of them to hide the latency of a multiply-add.
// Included once for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace wavebank::HWY_NAMESPACE {
namespace {

template <class D, std::size_t Rows, std::size_t Columns>
struct Sums : std::array<std::array<hn::Vec<D>, Columns>, Rows> {
  HWY_INLINE explicit Sums(D d) {
    for (auto& row : *this) {
      for (auto& sum : row) sum = hn::Zero(d);
    }
  }
};

// Asks early for the memory that a later group will touch. Past the end, that does no harm.
template <std::size_t Vectors, class D>
HWY_INLINE void fetch_ahead(D d, const hn::TFromD<D>* x) {
  constexpr std::size_t distance = 3072;
  for (std::size_t byte = 0; byte + 64 <= Vectors * hn::Lanes(d) * sizeof(*x); byte += 64) {
    __builtin_prefetch(reinterpret_cast<const char*>(x) + distance + byte);
  }
}

// Calls `run(length)`, with a constant for short filters: for them the tests of a loop over the
// taps would cost as much as the arithmetic.
template <std::size_t Short = 2, class Run>
HWY_INLINE void with_length(std::size_t length, const Run& run) {
  if constexpr (Short > (HWY_MAX_BYTES >= 32 ? 10 : 0)) {
    run(length);
  } else if (length == Short) {
    run(Constant<Short>());
  } else {
    with_length<Short + 2>(length, run);
  }
}

// Covers `count` outputs with calls of `group(d, vectors, length, first)`. The last group steps
// back to end at the end, making a few outputs twice; a run shorter than a vector goes a lane at a
// time.
template <class T, std::size_t Vectors, bool Unrolled = false, class Group>
HWY_INLINE void in_groups(std::size_t count, std::size_t length, const Group& group) {
  const auto cover = [&](auto d, auto vectors, auto taps) WAVEBANK_INLINED {
    const std::size_t size = hn::Lanes(d) * vectors;
    for (std::size_t i = 0; i < count; i += size) {
      group(d, vectors, taps, std::min(i, count - size));
    }
  };
  const hn::ScalableTag<T> full;
  if (count < hn::Lanes(full)) {
    cover(hn::CappedTag<T, 1>(), Constant<1>(), length);
  } else if (count < Vectors * hn::Lanes(full)) {
    cover(full, Constant<1>(), length);
  } else if constexpr (Unrolled) {
    with_length(length,
                [&](auto taps) WAVEBANK_INLINED { cover(full, Constant<Vectors>(), taps); });
  } else {
    cover(full, Constant<Vectors>(), length);
  }
}

// Calls `run(channels, first)` for the channels of a bank two at a time, or the last three at once.
template <class Run>
HWY_INLINE void in_twos_or_three(std::size_t channels, const Run& run) {
  for (std::size_t k = 0; k + 1 < channels; k += 2) {
    if (k + 3 == channels) return run(Constant<3>(), k);
    run(Constant<2>(), k);
  }
}

// The pointers are copied so that the compiler knows that no store changes them.
template <std::size_t Channels, class T>
HWY_INLINE std::array<T*, Channels> own_copy(T* const* out) {
  std::array<T*, Channels> copy;
  for (std::size_t k = 0; k < Channels; ++k) copy[k] = out[k];
  return copy;
}

}  // namespace
}  // namespace wavebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
