// The continuous transform in memory, on one thread, beside the usual loop over FFTW. cwt.py runs
// this and prints the table. Both sides plan beforehand and reuse their output. Each line that it
// prints has a name, a precision and a median time in seconds.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <complex>
#include <cstdio>
#include <functional>
#include <map>
#include <random>
#include <string>
#include <type_traits>
#include <vector>

#include <fftw3.h>

#include <wavebank/wavebank.hpp>

namespace {

constexpr std::size_t cwt_samples = 100'000;
constexpr std::size_t cwt_voices = 300;
constexpr int cwt_rounds = 7;

wavebank::CwtOptions ten_octaves(bool full_rate) {
  constexpr int per_octave = cwt_voices / 10;
  return {.voices = per_octave,
          .fmin = 0.4 * std::exp2(-(cwt_voices - 1.0) / per_octave),
          .full_rate = full_rate};
}

// One FFT of the signal, and then for each voice a product and an inverse FFT, straight into the
// output. It is given every advantage: the responses are made beforehand, only the bins that matter
// are multiplied, and the signal is not padded, so that its ends wrap.
template <class T>
class FftwLoop {
 public:
  explicit FftwLoop(const wavebank::Transform& cwt)
      : input_(cwt_samples), spectrum_(cwt_samples), output_(cwt_voices * cwt_samples) {
    for (std::size_t voice = 0; voice < cwt_voices; ++voice) {
      const double centre = cwt.band_frequency(1 + 2 * voice);
      std::vector<T>& response = responses_.emplace_back();
      for (double bin = 0; bin < std::min(2.5 * centre, 0.55) * cwt_samples; ++bin) {
        const double f = bin / cwt_samples;
        response.push_back(std::exp(-18 * std::pow(f / centre - 1, 2)) * std::erfc(128 * f - 64) /
                           cwt_samples);
      }
    }
    forward_ = plan(spectrum_.data(), FFTW_FORWARD);
    inverse_ = plan(output_.data(), FFTW_BACKWARD);
  }

  void run(const std::vector<T>& signal) {
    std::ranges::copy(signal, input_.begin());
    execute(forward_, spectrum_.data());
    std::ranges::fill(input_, 0);
    for (std::size_t voice = 0; voice < cwt_voices; ++voice) {  // each is wider than the last
      const std::vector<T>& response = responses_[voice];
      for (std::size_t j = 0; j < response.size(); ++j) input_[j] = response[j] * spectrum_[j];
      execute(inverse_, &output_[voice * cwt_samples]);
    }
  }

  std::complex<T> at(std::size_t voice, std::size_t n) const {
    return output_[voice * cwt_samples + n];
  }

 private:
  static constexpr bool is_float = std::is_same_v<T, float>;
  using Plan = std::conditional_t<is_float, fftwf_plan, fftw_plan>;
  using Pair = std::conditional_t<is_float, fftwf_complex, fftw_complex>;

  static Pair* pairs(std::complex<T>* values) { return reinterpret_cast<Pair*>(values); }

  Plan plan(std::complex<T>* out, int sign) {
    if constexpr (is_float) {
      return fftwf_plan_dft_1d(cwt_samples, pairs(input_.data()), pairs(out), sign, FFTW_MEASURE);
    } else {
      return fftw_plan_dft_1d(cwt_samples, pairs(input_.data()), pairs(out), sign, FFTW_MEASURE);
    }
  }

  void execute(Plan planned, std::complex<T>* out) {
    if constexpr (is_float) {
      fftwf_execute_dft(planned, pairs(input_.data()), pairs(out));
    } else {
      fftw_execute_dft(planned, pairs(input_.data()), pairs(out));
    }
  }

  std::vector<std::complex<T>> input_, spectrum_, output_;
  std::vector<std::vector<T>> responses_;
  Plan forward_, inverse_;
};

template <class T>
bool time_in_precision(const char* precision) {
  std::mt19937 random(1);
  std::vector<T> signal(cwt_samples);
  for (T& value : signal) value = std::uniform_real_distribution<T>(-1, 1)(random);
  const auto full = wavebank::Transform::cwt(ten_octaves(true));
  const auto decimated = wavebank::Transform::cwt(ten_octaves(false));
  FftwLoop<T> fftw(full);
  wavebank::Bands<T> full_bands;
  wavebank::Bands<T> voices;
  wavebank::Bands<T> bands;
  std::vector<T> back(cwt_samples);
  const std::vector<std::pair<std::string, std::function<void()>>> works{
      {"fftw", [&] { fftw.run(signal); }},
      {"full_rate", [&] { full.voices(signal, full_bands); }},
      {"voices", [&] { decimated.voices(signal, voices); }},
      {"forward", [&] { decimated.forward(signal, bands); }},
      {"inverse", [&] { decimated.inverse(bands, back); }}};

  std::map<std::string, std::vector<double>> times;
  for (int round = 0; round <= cwt_rounds; ++round) {
    for (const auto& [name, work] : works) {
      const auto start = std::chrono::steady_clock::now();
      work();
      const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
      if (round > 0) times[name].push_back(taken.count());
    }
  }
  for (auto& [name, taken] : times) {
    std::ranges::sort(taken);
    std::printf("%s %s %g\n", name.c_str(), precision, taken[cwt_rounds / 2]);
  }

  // In the middle, where the ends do not reach. The loop leaves out Morlet's negative frequencies.
  for (std::size_t voice = 0; voice < cwt_voices; ++voice) {
    const std::size_t n = cwt_samples / 2 + voice;
    const std::complex<T> ours(full_bands[1 + 2 * voice][n], full_bands[2 + 2 * voice][n]);
    if (std::abs(ours - fftw.at(voice, n)) > (sizeof(T) == 4 ? 1e-5 : 1e-7)) return false;
  }
  return true;
}

}  // namespace

int main() {  // NOLINT(bugprone-exception-escape): a failure should abort
  if (time_in_precision<float>("f32") && time_in_precision<double>("f64")) return 0;
  std::fputs("wavebank and the loop over FFTW disagree\n", stderr);
  return 1;
}
