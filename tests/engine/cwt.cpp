// The continuous transform's loops, and its place in the library. tests/cli/test_cwt.py holds it to
// its definition.

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <numbers>
#include <random>
#include <vector>

#include <doctest/doctest.h>

#include <wavebank/wavebank.hpp>

#include "engine/cwt/kernels.hpp"
#include "engine/cwt/tables.hpp"
#include "engine/kernels/kernels.hpp"

namespace wavebank {
namespace {

template <class T>
std::vector<T> cwt_test_noise(std::size_t length, unsigned seed = 1) {
  std::mt19937 random(seed);
  std::vector<T> signal(length);
  for (T& value : signal) value = std::uniform_real_distribution<T>(-1, 1)(random);
  return signal;
}

// The largest error of some bins, against the sum that defines them.
template <class T>
double fft_error(std::size_t size, std::size_t trim) {
  const auto re = cwt_test_noise<T>(size, 1);
  const auto im = cwt_test_noise<T>(size, 2);
  std::vector<T> out_re(size - 2 * trim);
  std::vector<T> out_im(size - 2 * trim);
  std::vector<T> scratch(fft_scratch(size));
  cwt_kernels(T{}).fft(size, fft_twiddles<T>(size).data(), {re.data(), im.data()},
                       {out_re.data(), out_im.data()}, trim, scratch.data());
  double error = 0;
  for (std::size_t k = trim; k < size - trim; k += size / 32 + 1) {
    std::complex<double> sum;
    for (std::size_t n = 0; n < size; ++n) {
      sum += std::complex<double>(re[n], im[n]) *
             std::polar(1.0, -2 * std::numbers::pi * (k * n % size) / size);
    }
    error =
        std::max(error, std::abs(sum - std::complex<double>(out_re[k - trim], out_im[k - trim])));
  }
  return error / std::sqrt(size);
}

// Pushes the signal in pieces of changing sizes.
template <class T>
Bands<T> cwt_in_pieces(const Transform& cwt, std::span<const T> signal) {
  Bands<T> bands(cwt.band_names().size());
  Analyzer<T> analyzer(cwt, [&](std::size_t band, std::uint64_t first, std::span<const T> values) {
    REQUIRE(first == bands[band].size());
    bands[band].insert(bands[band].end(), values.begin(), values.end());
  });
  for (std::size_t size = 1; !signal.empty(); size = size * 7 % 9973) {
    const auto piece = signal.first(std::min(size, signal.size()));
    analyzer.push(piece);
    signal = signal.subspan(piece.size());
  }
  analyzer.finish();
  return bands;
}

template <class T>
std::vector<T> cwt_inverse_in_pieces(const Transform& cwt, const Bands<T>& bands,
                                     std::size_t length) {
  Synthesizer<T> synthesizer(
      cwt, length, [&](std::size_t band, std::uint64_t first, std::span<T> values) {
        REQUIRE(first + values.size() <= bands[band].size());
        std::copy_n(bands[band].begin() + first, values.size(), values.begin());
      });
  std::vector<T> signal(length);
  for (std::size_t end = length, size = 1; end > 0; end -= size) {
    size = std::min(end, 4 * size + 1);
    synthesizer.read(end - size, std::span(signal).subspan(end - size, size));
  }
  return signal;
}

}  // namespace

TEST_CASE("cwt: the FFT is the sum that defines it, with every instruction set") {
  const Kernels& usual = kernels();
  for (const Kernels& target : supported_kernels()) {
    use_kernels(target);
    for (std::size_t size = 64; size <= 2048; size *= 2) {
      INFO(target.name, " ", size);
      CHECK(fft_error<double>(size, size == 256 ? size / 4 : 0) < 1e-14);
      CHECK(fft_error<float>(size, size == 512 ? size / 8 : 0) < 1e-6);
    }
  }
  use_kernels(usual);
}

TEST_CASE_TEMPLATE("cwt: no way to split a signal changes a bit", T, double, float) {
  for (const bool full_rate : {false, true}) {
    for (const std::size_t length : {1, 2, 300, 6144, 40'001}) {
      INFO(full_rate, " ", length);
      const auto cwt = Transform::cwt({.voices = 1, .fmin = 0.004, .full_rate = full_rate});
      const auto signal = cwt_test_noise<T>(length);
      const Bands<T> bands = cwt.forward(signal);
      CHECK(cwt_in_pieces<T>(cwt, signal) == bands);
      const std::vector<T> back = cwt.inverse(bands, length);
      CHECK(cwt_inverse_in_pieces(cwt, bands, length) == back);
      CHECK(std::ranges::equal(back, signal, [](T a, T b) {
        return std::abs(a - b) <= std::numeric_limits<T>::epsilon();
      }));

      Bands<T> voices;
      cwt.voices(signal, voices);
      CHECK(std::equal(voices.begin() + 1, voices.end() - 1, bands.begin() + 1));
      CHECK((voices.front().empty() && voices.back().empty()));
    }
  }
}

TEST_CASE("cwt: the library describes its bands, and refuses what it cannot do") {
  const auto cwt = Transform::cwt({.voices = 2, .fmin = 0.05, .fmax = 0.1});
  CHECK(cwt.band_names() == std::vector<std::string>{"low", "v1_re", "v1_im", "v2_re", "v2_im",
                                                     "v3_re", "v3_im", "high"});
  CHECK(cwt.band_frequency(5) == 0.1);
  CHECK(cwt.band_step(1) == 16);
  CHECK(cwt.band_length(1, 100) == (99 + 512) / 16 + 1);
  CHECK_THROWS_AS(Transform::cwt({.voices = 0}), Error);
  CHECK_THROWS_AS(Transform::cwt({.fmin = 1e-12}), Error);
  CHECK_THROWS_AS(Transform::cwt({.fmax = std::nan("")}), Error);
  Bands<double> bands;
  CHECK_THROWS_AS(Transform::dwt(load_bank("haar"), 1).voices(std::vector{1.0}, bands), Error);
}

}  // namespace wavebank
