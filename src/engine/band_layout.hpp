#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace wavebank {

// One output of a transform. Distances are in samples of the signal.
struct Band {
  std::string name;
  int level = 0;
  bool approximation = false;  // lowpass at every level
  double low = 0;              // the nominal frequency range, in cycles per sample
  double high = 0.5;
  std::uint64_t spacing = 1;           // between two coefficients
  std::uint64_t padding = 0;           // N samples give (N + padding) / spacing coefficients
  std::uint64_t lookahead = 0;         // K coefficients rebuild K * spacing - lookahead samples
  double centre = 0;                   // where coefficient 0 stands
  std::optional<std::size_t> partner;  // the other part of a complex band

  // The weighted sum of the squared coefficients is the band's part of the signal's energy.
  double weight = 1;

  std::uint64_t lookbehind = 0;  // sample n needs no coefficient before (n - lookbehind) / spacing
  std::optional<double> frequency;  // of a voice of the continuous transform, in cycles per sample
  bool joins_previous = false;      // is inverted only together with the band before it, in an mra

  // d1 for d1_2 and d1_re.
  std::string family() const { return name.substr(0, name.find('_')); }
  // The coefficients that count towards its energy, from the first up to the second: those that
  // overhang the ends of the signal are left out.
  std::pair<std::uint64_t, std::uint64_t> inside(std::uint64_t signal_length) const;
  std::uint64_t length(std::uint64_t signal_length) const {
    return signal_length / spacing + (signal_length % spacing + padding) / spacing;
  }
};

// What the bands of a transform are, apart from how they are computed. Files, pictures and the
// choice of bands work from this alone.
struct BandLayout {
  std::vector<Band> bands;
  bool forward_wraps = false;  // the first coefficients need the last samples
  bool inverse_wraps = false;  // the first samples need the last coefficients
  // How far one coefficient reaches: also the most by which the inverse of a stream lags its input.
  std::uint64_t reach = 0;
  std::uint64_t delay = 0;   // the most by which the forward transform holds samples back besides
  std::uint64_t stride = 1;  // the inverse of a stream advances by multiples of this, until the end

  std::vector<std::string> names() const;
  // The coefficients of all bands for one sample of one channel.
  double values_per_sample() const;
  std::optional<std::size_t> find(std::string_view name) const;
  // How many samples can be rebuilt from the first `available[b]` coefficients of each band b,
  // unless the inverse wraps.
  std::uint64_t computable(std::span<const std::uint64_t> available) const;
  // The layout of a multiresolution analysis: the same bands, each as long as the signal.
  BandLayout at_full_rate() const;
};

}  // namespace wavebank
