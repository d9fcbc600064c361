#pragma once

#include <bit>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include <wavebank/cwt.hpp>

#include "base/names.hpp"
#include "engine/plan.hpp"

// The continuous wavelet transform. docs/conventions.md defines it; this is how it is computed.
//
// The signal is halved in rate again and again, and each voice is filtered at the lowest rate that
// holds it, by overlap-save. So every FFT is small, however low the voice. A voice that is wanted
// at a higher rate than its FFT gives is interpolated. Synthesis runs the same steps backwards.
namespace wavebank {

inline constexpr Names<CwtWavelet, 2> cwt_wavelets{{"morlet", "morse"}};

// The wavelet's response at `ratio` times its centre frequency, where it is 1.
double wavelet_response(CwtWavelet wavelet, double ratio);

// How far the cone of influence reaches from each end, in cycles: there the magnitude of an impulse
// has fallen by e.
constexpr double cone_cycles(CwtWavelet wavelet) {
  return wavelet == CwtWavelet::morlet ? 1.35 : 1.75;
}

template <class T>
struct CwtTables;

class Cwt final : public Plan {
 public:
  // Steps are in samples of the signal.
  struct Voice {
    double frequency;
    std::size_t band;       // of its real part; the imaginary part is the next
    std::size_t parts;      // 1 for the band `low`, which is otherwise treated as a voice
    std::int64_t step;      // between its coefficients
    std::int64_t fft_step;  // between those that its FFT gives: `step` times a power of two
    std::size_t group;

    int doublings() const { return std::countr_zero(static_cast<std::uint64_t>(fft_step / step)); }
  };

  // The voices that share the blocks of an overlap-save. Sizes are in samples of its level.
  struct Group {
    int level;  // its input is the signal halved this many times
    std::int64_t margin;
    std::int64_t size;
    std::vector<std::size_t> voices;

    std::int64_t hop() const { return size - 2 * margin; }
    // How far its blocks reach from any sample that they serve, in samples of the signal.
    std::int64_t reach() const;
    // A distance at its level, in the coefficients of a voice's FFT.
    std::int64_t in_steps(std::int64_t distance, const Voice& voice) const {
      return distance * (std::int64_t{1} << level) / voice.fft_step;
    }
  };

  // Throws UsageError for options past the limits. `longest_step`, a power of two, makes the slow
  // voices denser, for a picture.
  explicit Cwt(const CwtOptions& options, std::int64_t longest_step = std::int64_t{1} << 62);
  ~Cwt() override;

  const CwtOptions& options() const { return options_; }
  // `low`, and then the voices from the lowest up.
  const std::vector<Voice>& voices() const { return voices_; }
  const std::vector<Group>& groups() const { return groups_; }
  int levels() const { return levels_; }
  // The factor by which a voice's synthesis response exceeds its analysis response.
  double synthesis_gain() const { return synthesis_gain_; }
  // How far past its end the signal must be mirrored for the last coefficients.
  std::int64_t overhang() const;
  // Made on first use. T is double or float.
  template <class T>
  const CwtTables<T>& tables() const;

  std::unique_ptr<Analysis<double>> analysis(double) const override;
  std::unique_ptr<Analysis<float>> analysis(float) const override;
  std::unique_ptr<Synthesis<double>> synthesis(double, std::uint64_t length) const override;
  std::unique_ptr<Synthesis<float>> synthesis(float, std::uint64_t length) const override;
  std::size_t least_render() const override { return layout_.stride; }

 private:
  template <class T>
  struct LazyTables {
    std::once_flag made;
    std::unique_ptr<const CwtTables<T>> tables;
  };

  void add_voice(double frequency, std::int64_t step, std::int64_t margin, std::span<Band> parts);

  CwtOptions options_;
  std::vector<Voice> voices_;
  std::vector<Group> groups_;
  int levels_ = 0;
  double synthesis_gain_ = 0;
  mutable std::tuple<LazyTables<double>, LazyTables<float>> tables_;
};

// The centre frequencies of the voices. Throws UsageError for options past the limits.
std::vector<double> voice_frequencies(const CwtOptions& options);

// The lowest fmin at which the transform of so many channels stays within the limit on memory, as
// would one channel of any length. It is above 0.5 if there is none.
double lowest_fmin(const CwtOptions& options, std::size_t channels,
                   std::optional<std::uint64_t> length);

}  // namespace wavebank
