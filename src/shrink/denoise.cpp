#include <algorithm>
#include <cmath>
#include <limits>

#include <wavebank/denoise.hpp>

#include "base/errors.hpp"
#include "shrink/blend/blend.hpp"

namespace wavebank {
namespace {

constexpr int most_denoise_levels = 12;  // memory doubles with each

template <class T>
Channel channel_in_memory(std::span<const T> samples, const char* what) {
  const auto bad = std::ranges::find_if(samples, [](T x) { return !std::isfinite(x); });
  if (bad != samples.end()) fail("sample {} of {} is not finite", bad - samples.begin(), what);
  return {samples.size(), [samples](std::uint64_t first, std::span<double> part) {
            std::ranges::copy(samples.subspan(first, part.size()), part.begin());
          }};
}

void check_denoise_options(const DenoiseOptions& options) {
  const auto is_amount = [](double value) { return std::isfinite(value) && value >= 0; };
  if (!is_amount(options.strength) || !is_amount(options.sigma.value_or(0))) {
    fail("the strength and sigma must be finite, and not negative");
  }
  if (!is_amount(options.rate_hz.value_or(1)) || options.rate_hz == 0) {
    fail("the rate must be finite and positive");
  }
  if (options.levels && (options.levels < 1 || options.levels > most_denoise_levels)) {
    fail("denoising takes 1 to {} levels, not {}", most_denoise_levels, *options.levels);
  }
  if (options.noise.empty()) return;
  if (options.sigma) fail("give sigma or a sample of the noise, but not both");
  if (options.noise.size() < shortest_noise_sample) {
    fail("a sample of the noise needs at least {} values, not {}", shortest_noise_sample,
         options.noise.size());
  }
}

template <class T>
std::vector<T> denoised(std::span<const T> signal, const DenoiseOptions& options) {
  check_denoise_options(options);
  if (signal.empty()) return {};
  const Channel channel = channel_in_memory(signal, "the signal");
  const SignalTraits traits{signal.size(), options.rate_hz, is_audio_rate(options.rate_hz)};
  const auto blend = Blend::create(BlendPlan(traits, options.levels),
                                   sizeof(T) == sizeof(float) ? Precision::f32 : Precision::f64);
  const BlendNoise noise =
      blend->prepare(options.sigma ? white_noise(*options.sigma)
                     : options.noise.empty()
                         ? find_noise(channel, traits)
                         : noise_in_sample(channel_in_memory(options.noise, "the noise"), traits),
                     options.strength);

  constexpr double largest = std::numeric_limits<T>::max();
  std::vector<T> result;
  result.reserve(signal.size());
  std::vector<double> samples;
  std::vector<double> cleaned;
  while (result.size() < signal.size()) {
    samples.resize(std::min(blend->efficient_count(), signal.size() - result.size()));
    cleaned.resize(samples.size());
    blend->denoise(channel, noise, result.size(), samples, cleaned);
    for (const double sample : cleaned) result.push_back(std::clamp(sample, -largest, largest));
  }
  return result;
}

}  // namespace

std::vector<double> denoise(std::span<const double> signal, const DenoiseOptions& options) {
  return denoised(signal, options);
}

std::vector<float> denoise(std::span<const float> signal, const DenoiseOptions& options) {
  return denoised(signal, options);
}

}  // namespace wavebank
