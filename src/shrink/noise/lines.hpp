#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace wavebank {

// The energy that each bin of a long frame keeps up over time.
struct FineSpectrum {
  // From the energies of several frames. With none, it has no bins.
  explicit FineSpectrum(std::vector<std::vector<double>> frames);

  std::size_t frame() const { return 2 * (median.size() - 1); }

  std::vector<double> low;  // the 20th percentile
  std::vector<double> median;
  std::vector<double> mean;
};

// A steady tone that is noise.
struct Line {
  double frequency;  // in cycles per sample
  double variance;
};

// The tone whose peak is at that bin of a Hann spectrum, and stands on that floor.
Line line_at(std::span<const double> energies, std::size_t peak, double floor);

// Adds the line to a Noise::spectrum.
void add_line(const Line& line, std::vector<double>& spectrum);

struct Hum {
  int mains_hz;
  std::vector<Line> lines;
};

// Steady tones at multiples of 50 or 60 Hz, unless they are all the signal that there is.
std::optional<Hum> find_hum(const FineSpectrum& fine, double rate_hz);

}  // namespace wavebank
