#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <utility>

namespace wavebank {

// What the default method needs to know of a signal besides its samples.
struct SignalTraits {
  std::uint64_t length = 0;
  std::optional<double> rate_hz;
  // Sound pauses, and has gaps between its partials, where noise of any colour shows by itself.
  // Measurements need not do either, so what they show is not trusted as far.
  bool audio = false;
};

// Whether sound is recorded at that rate.
inline bool is_audio_rate(std::optional<double> hertz) { return hertz >= 8000 && hertz <= 384'000; }

// A power of two of samples that last 35 to 70 ms, over which speech and music are about steady.
inline std::size_t audio_frame(double rate_hz) {
  return std::bit_floor(static_cast<std::size_t>(0.07 * rate_hz));
}

// The longest Fourier frame that is used on the signal, which is also the number of steps in which
// the spectrum of its noise is given.
inline std::size_t finest_resolution(const SignalTraits& traits) {
  return traits.audio ? 4 * audio_frame(*traits.rate_hz) : 2048;
}

// One channel of a signal, which may be read from several threads.
class Channel {
 public:
  // Fills `samples` from the place `first`. It is asked only for samples that exist.
  using Fetch = std::function<void(std::uint64_t first, std::span<double> samples)>;

  Channel(std::uint64_t length, Fetch fetch) : length_(length), fetch_(std::move(fetch)) {}

  std::uint64_t length() const { return length_; }
  // From any place: the signal is mirrored at both ends, so the ends never meet.
  void read(std::int64_t first, std::span<double> samples) const;
  // The same, divided by a power of two.
  void read(std::int64_t first, std::span<double> samples, double unit) const;

 private:
  std::uint64_t length_;
  Fetch fetch_;
};

double peak_of(std::span<const double> samples);

// A power of two near the peak. In this unit no square overflows or vanishes.
double unit_for(double peak);

}  // namespace wavebank
