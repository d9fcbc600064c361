#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <wavebank/bank.hpp>
#include <wavebank/cwt.hpp>

namespace wavebank {

/// How a signal continues past its ends, by the names of PyWavelets. Only `periodization` gives
/// bands of half the length; the others give (N + L - 1) / 2 coefficients for N samples and L taps.
enum class Mode {
  periodization,
  zero,
  constant,
  symmetric,
  reflect,
  periodic,
  smooth,
  antisymmetric,
  antireflect,
};

/// The coefficients of each band, in the order of Transform::band_names: coarse to fine.
template <class T>
using Bands = std::vector<std::vector<T>>;

template <class T>
concept SampleType = std::same_as<T, double> || std::same_as<T, float>;

class Plan;

/// A wavelet transform of one channel, for signals of any length from 1. It is built once, is cheap
/// to copy, and may be used from several threads at a time.
class Transform {
 public:
  /// The step repeated on the lowpass band: the DWT, or with three channels the double-density DWT.
  static Transform dwt(const Bank& bank, int levels, Mode mode = Mode::periodization);
  /// The step repeated on both bands of a two-channel bank: the full packet tree.
  static Transform wpt(const Bank& bank, int levels, Mode mode = Mode::periodization);
  /// The undecimated transform, which is circular: every band is as long as the signal.
  static Transform swt(const Bank& bank, int levels);
  /// The same in any mode. The two periodic modes are circular. The others extend the signal once,
  /// and level j keeps N + (L - 1)(2^j - 1) coefficients, of which number n reads up to sample n.
  static Transform swt(const Bank& bank, int levels, Mode mode);
  /// Undecimated packets of a two-channel bank, named as in wpt and with the modes of swt.
  static Transform swpt(const Bank& bank, int levels, Mode mode = Mode::periodization);
  /// The dual-tree complex transform.
  static Transform dtcwt(const DualTreeBanks& banks, int levels, Mode mode = Mode::periodization);
  /// The continuous transform. Its bands are low, then v1_re, v1_im, v2_re and so on from the
  /// lowest voice up, and high, which holds whatever the others miss. The signal is mirrored at its
  /// ends.
  static Transform cwt(const CwtOptions& options = {});

  std::vector<std::string> band_names() const;
  std::uint64_t band_length(std::size_t band, std::uint64_t signal_length) const;
  /// How many samples lie between two of a band's coefficients.
  std::uint64_t band_step(std::size_t band) const;
  /// In cycles per sample: a voice's centre, or the middle of another band's nominal range.
  double band_frequency(std::size_t band) const;

  Bands<double> forward(std::span<const double> signal) const;
  Bands<float> forward(std::span<const float> signal) const;
  /// Resizes `bands` and reuses their memory, in which the signal must not lie.
  void forward(std::span<const double> signal, Bands<double>& bands) const;
  void forward(std::span<const float> signal, Bands<float>& bands) const;

  /// The voices of a cwt alone, for a scalogram. It leaves low and high empty, so it takes half the
  /// time of `forward` or less, and has no inverse. Throws Error for any other transform.
  void voices(std::span<const double> signal, Bands<double>& bands) const;
  void voices(std::span<const float> signal, Bands<float>& bands) const;

  /// Returns exactly `length` samples. Throws Error unless the bands are those of such a signal.
  std::vector<double> inverse(const Bands<double>& bands, std::size_t length) const;
  std::vector<float> inverse(const Bands<float>& bands, std::size_t length) const;
  /// Fills `signal`, whose size is the length, and which must not lie in the bands.
  void inverse(const Bands<double>& bands, std::span<double> signal) const;
  void inverse(const Bands<float>& bands, std::span<float> signal) const;

 private:
  template <SampleType T>
  friend class Analyzer;
  template <SampleType T>
  friend class Synthesizer;

  explicit Transform(std::shared_ptr<const Plan> plan);

  std::shared_ptr<const Plan> plan_;
};

/// The depth past which the boundary reaches every coefficient: max(1, floor(log2(N / (L - 1)))).
int useful_levels(const Bank& bank, std::uint64_t signal_length);

}  // namespace wavebank
