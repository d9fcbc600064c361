#pragma once

namespace wavebank {

/// The wavelets of the continuous transform: Morlet's with omega0 = 6, and the Morse wavelet with
/// gamma = 3 and beta = 20.
enum class CwtWavelet { morlet, morse };

/// A continuous wavelet transform. Frequencies are in cycles per sample, up to 0.5. Voice k, from
/// 0, is centred on fmin * 2^(k / voices), and the last is at or below fmax.
struct CwtOptions {
  CwtWavelet wavelet = CwtWavelet::morlet;
  int voices = 12;  ///< per octave
  double fmin = 0.4 / 1024;
  double fmax = 0.4;
  /// Keeps a coefficient of every voice for each sample, rather than one or two for each cycle.
  bool full_rate = false;
};

}  // namespace wavebank
