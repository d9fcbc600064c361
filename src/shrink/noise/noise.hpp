#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "shrink/channel.hpp"

namespace wavebank {

// How to measure the level of noise that drifts, at any place in its signal.
struct Drift {
  std::size_t frame = 0;          // of the spectrogram that it is measured in
  std::size_t radius = 0;         // in rows: what is louder for less than twice this is signal
  std::vector<double> reference;  // each column's energy at level 1; 0 leaves a column out
  double ceiling = 0;             // the highest level that is believed
};

// The noise of one channel. Its variance at a frequency and a time is spectrum times level.
struct Noise {
  double unit = 1;  // a power of two; the spectrum is in its square
  // From 0 to half the rate, in a power of two of equal steps. Each value is the variance of white
  // noise of that density.
  std::vector<double> spectrum;
  std::optional<Drift> drift;  // without it, the level is 1 throughout
  bool coloured = false;
  bool doubtful = false;        // little of the signal looks like this noise, which is only a bound
  std::optional<int> mains_hz;  // if the spectrum holds hum

  // At level 1, in the signal's own units.
  double deviation() const;
};

Noise white_noise(double deviation);

// The fewest samples that show the spectrum of a noise.
inline constexpr std::uint64_t shortest_noise_sample = 64;

// The noise of which `sample` is a recording. It is taken to be steady.
Noise noise_in_sample(const Channel& sample, const SignalTraits& traits);

// The noise that lies under a signal. Where the evidence is weak, the answer errs low. The time
// that it takes is bounded, since a long signal is looked at in evenly spread stretches.
Noise find_noise(const Channel& channel, const SignalTraits& traits);

}  // namespace wavebank
