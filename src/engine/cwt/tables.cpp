#include "engine/cwt/tables.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <type_traits>

#include "engine/cwt/kernels.hpp"

namespace wavebank {
namespace {

template <class T>
constexpr bool is_double = std::is_same_v<T, double>;

// The ratios to the centre frequency outside which the response is under 1e-17, or 1e-9 for floats.
template <class T>
std::pair<double, double> wavelet_support(CwtWavelet wavelet) {
  if (wavelet == CwtWavelet::morlet) {
    return is_double<T> ? std::pair(-0.475, 2.475) : std::pair(-0.073, 2.073);
  }
  return is_double<T> ? std::pair(0.1, 2.1) : std::pair(0.25, 1.8);
}

// The response is 2 at the centre, so that a voice's magnitude is the amplitude of a tone. From
// 0.45 to 0.55 cycles per sample it falls smoothly to 0, since a sharp cut at 0.5 would ring for
// ever.
double voice_response(CwtWavelet wavelet, double centre, double frequency) {
  const double cut = frequency < 0.45 ? 2 : std::erfc(128 * frequency - 64);
  return cut * wavelet_response(wavelet, frequency / centre);
}

// The share of this frequency that analysis and synthesis by the voices give back.
double share_of_voices(const Cwt& cwt, double frequency) {
  const CwtWavelet wavelet = cwt.options().wavelet;
  const auto support = wavelet_support<float>(wavelet);  // whose squares are under 1e-17
  double sum = 0;
  for (const Cwt::Voice& voice : std::span(cwt.voices()).subspan(1)) {
    const auto at = [&](double f) {
      const bool inside = f > support.first * voice.frequency &&
                          f < std::min(support.second * voice.frequency, 0.55);
      return inside ? voice_response(wavelet, voice.frequency, f) : 0;
    };
    const double positive = at(frequency);
    const double negative = at(-frequency) + at(1 - frequency);
    sum += positive * positive + negative * negative;
  }
  return cwt.synthesis_gain() / 2 * sum;
}

// `response` at the bins of a voice's group, between two frequencies.
template <class T, class Function>
typename CwtTables<T>::Response sampled_response(const Cwt::Group& group, double from, double to,
                                                 const Function& response) {
  constexpr auto lanes = static_cast<std::int64_t>(fft_lanes);
  const auto bins = static_cast<double>(group.size << group.level);  // in a cycle per sample
  const auto first = static_cast<std::int64_t>(std::floor(from * bins / lanes)) * lanes;
  const auto end = static_cast<std::int64_t>(std::floor(to * bins / lanes) + 1) * lanes;
  Buffer<T> values(end - first);
  for (std::int64_t bin = first; bin < end; ++bin) {
    const double frequency = static_cast<double>(bin) / bins;
    values[bin - first] =
        frequency < from || frequency > to ? 0 : static_cast<T>(response(frequency));
  }
  return {first, std::move(values)};
}

// The weights that find the value halfway between two samples, by a windowed sinc. Its window, the
// exponential of a semicircle, is as good as Kaiser's. The error passes rounding only at
// frequencies where the voices that follow have all but ended.
template <class T>
std::vector<T> halving_taps() {
  std::vector<T> taps(is_double<T> ? 22 : 11);
  const double sharpness = is_double<T> ? 36 : 18;
  for (std::size_t k = 0; k < taps.size(); ++k) {
    const double distance = static_cast<double>(k) + 0.5;
    const double share = distance / static_cast<double>(taps.size());
    const double window = std::exp(-sharpness * share * share / (1 + std::sqrt(1 - share * share)));
    taps[k] = static_cast<T>((k % 2 == 0 ? 1 : -1) * window / (std::numbers::pi * distance));
  }
  return taps;
}

// The same by the polynomial through 2 * count samples, which needs fewer taps for a slow signal.
template <class T>
std::vector<T> lagrange_taps(int count) {
  std::vector<T> taps(count);
  for (int k = 0; k < count; ++k) {
    double weight = 1;
    for (int j = 1 - count; j <= count; ++j) {
      if (j != k + 1) weight *= (0.5 - j) / (k + 1 - j);
    }
    taps[k] = static_cast<T>(weight);
  }
  return taps;
}

// Each further pair of samples divides the polynomial's error by (pi f)^2, and the error of a voice
// comes from about a quarter above its centre.
template <class T>
std::size_t lagrange_count(double cycles) {
  const double digits = is_double<T> ? 13 : 6.5;
  return static_cast<std::size_t>(
      std::ceil(digits / (-2 * std::log10(1.25 * std::numbers::pi * cycles))));
}

}  // namespace

// A pass has three factors for each butterfly, as cosine and sine. In the two last passes, where
// the lanes of a vector differ in them, each of those six numbers comes for fft_lanes butterflies.
template <class T>
Buffer<T> fft_twiddles(std::size_t size) {
  Buffer<T> table;
  const std::size_t quarter = size / 4;
  for (std::size_t m = size / fft_first_radix(size) / 4; m > 0; m /= 4) {
    const std::size_t run = m < fft_lanes ? fft_lanes : 1;
    const std::size_t count = m < fft_lanes ? quarter : quarter / m;
    const std::size_t start = table.size();
    table.resize(start + 6 * count);
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t k = m < fft_lanes ? i / m : i;
      for (std::size_t q = 1; q <= 3; ++q) {
        const auto factor = std::polar(1.0, -2 * std::numbers::pi * (q * k * m) / size);
        T* at = &table[start + (6 * (i / run) + 2 * (q - 1)) * run + i % run];
        at[0] = static_cast<T>(factor.real());
        at[run] = static_cast<T>(factor.imag());
      }
    }
  }
  return table;
}

template <class T>
CwtTables<T>::CwtTables(const Cwt& cwt) : halving(halving_taps<T>()) {
  const CwtWavelet wavelet = cwt.options().wavelet;
  const auto [from, to] = wavelet_support<T>(wavelet);
  for (const Cwt::Voice& voice : cwt.voices()) {
    const Cwt::Group& group = cwt.groups()[voice.group];
    for (const std::int64_t size : {group.size, group.in_steps(group.size, voice)}) {
      if (!twiddles.contains(size)) twiddles[size] = fft_twiddles<T>(size);
    }
    const double centre = voice.frequency;
    if (voice.parts == 2) {
      const auto response = [&](double f) { return voice_response(wavelet, centre, f); };
      analysis.push_back(
          sampled_response<T>(group, from * centre, std::min(to * centre, 0.55), response));
      continue;
    }
    // `low` is real, so it may leave out the negative frequencies and count the others twice.
    const auto lowpass = [&](double f) { return std::erfc(6 * f / centre - 6) / (f == 0 ? 2 : 1); };
    const auto rest = [&](double f) { return (1 - share_of_voices(cwt, f)) * lowpass(f); };
    analysis.push_back(sampled_response<T>(group, 0, 2 * centre, rest));
    low_synthesis = sampled_response<T>(group, 0, 2 * centre, lowpass);
  }
  zeros.assign(twiddles.rbegin()->first, 0);
  for (std::size_t count = 1; count <= lagrange_count<T>(1 / 15.0); ++count) {
    lagrange.push_back(lagrange_taps<T>(static_cast<int>(count)));
  }
}

template <class T>
std::span<const T> CwtTables<T>::interpolation(double cycles) const {
  return lagrange[lagrange_count<T>(cycles) - 1];
}

template Buffer<double> fft_twiddles(std::size_t);
template Buffer<float> fft_twiddles(std::size_t);
template struct CwtTables<double>;
template struct CwtTables<float>;

}  // namespace wavebank
