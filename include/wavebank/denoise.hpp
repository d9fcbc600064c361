#pragma once

#include <optional>
#include <span>
#include <vector>

namespace wavebank {

/// What is known of a signal and its noise. With nothing, the noise is found in the signal.
struct DenoiseOptions {
  /// With it, mains hum is removed too. From 8 to 384 kHz the signal is taken for sound, in which
  /// noise of any colour is found.
  std::optional<double> rate_hz;
  /// The deviation of the noise, if that is known to be white and steady.
  std::optional<double> sigma;
  /// Or at least 64 samples that hold only the noise.
  std::span<const double> noise;
  /// Multiplies the deviation of the noise: above 1 removes more, and 0 nothing.
  double strength = 1;
  /// The most wavelet levels, from 1 to 12. No Fourier frame is longer than 2^(levels + 4) samples.
  std::optional<int> levels;
};

/// One channel without its noise, as `wavebank denoise` gives it. Throws Error if a sample is not
/// finite, or an option is out of range.
std::vector<double> denoise(std::span<const double> signal, const DenoiseOptions& options = {});
std::vector<float> denoise(std::span<const float> signal, const DenoiseOptions& options = {});

}  // namespace wavebank
