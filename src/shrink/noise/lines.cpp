#include "shrink/noise/lines.hpp"

#include <algorithm>
#include <cmath>

#include "shrink/noise/statistics.hpp"

namespace wavebank {
namespace {

constexpr std::size_t line_radius = 2;  // in bins: the main lobe of a Hann window
constexpr double widest_hum_bin_hz = 6;
constexpr double mains_tolerance = 0.006;  // grids keep closer; the notes G1 and B1 are further
constexpr int most_harmonics = 40;
// One line may be a note. It is hum only at the first or second harmonic. Two are believed up to
// the seventh, and the higher ones only as part of a buzz of three or more.
constexpr int lone_harmonics = 2;
constexpr int low_harmonics = 7;
constexpr std::size_t buzz_lines = 3;
constexpr double line_prominence = 6;  // over the bins around it
// Of the low energy to the median. Noise gives 0.32, and a tone by itself 1.
constexpr double line_steadiness = 0.45;

std::optional<Line> steady_line_near(const FineSpectrum& fine, double bin) {
  const double tolerance = mains_tolerance * bin + 0.15;
  const auto first = static_cast<std::size_t>(std::lround(bin - tolerance));
  const auto last = static_cast<std::size_t>(std::lround(bin + tolerance));
  if (last + line_radius >= fine.low.size()) return {};
  const std::size_t peak =
      std::max_element(&fine.low[first], &fine.low[last] + 1) - fine.low.data();
  const double floor = median_around(fine.low, peak, 4 * line_radius);
  if (fine.low[peak] <= line_prominence * floor) return {};
  if (fine.low[peak] < line_steadiness * fine.median[peak]) return {};
  const Line line = line_at(fine.low, peak, floor);
  if (std::abs(line.frequency * fine.frame() - bin) > tolerance) return {};
  return line;
}

Hum hum_at(const FineSpectrum& fine, double rate_hz, int mains_hz) {
  Hum hum{mains_hz, {}};
  int lowest = 0;
  const double fundamental = mains_hz / rate_hz;
  for (int k = 1; k <= most_harmonics && k * fundamental < 0.5; ++k) {
    if (k > low_harmonics && hum.lines.size() < buzz_lines) break;
    if (const auto line = steady_line_near(fine, k * fundamental * fine.frame())) {
      if (hum.lines.empty()) lowest = k;
      hum.lines.push_back(*line);
    }
  }
  if (hum.lines.size() == 1 && lowest > lone_harmonics) hum.lines.clear();
  return hum;
}

double variance_of(const Hum& hum) {
  double sum = 0;
  for (const Line& line : hum.lines) sum += line.variance;
  return sum;
}

// Whether the spectrum holds more than the hum and white noise, as it does not in a test tone or a
// recording of the mains.
bool has_other_signal(const FineSpectrum& fine, const Hum& hum) {
  std::vector<double> rest = fine.mean;
  const double white = quantile(rest, 0.5);
  rest = fine.mean;
  for (const Line& line : hum.lines) {
    const auto peak = static_cast<std::size_t>(std::lround(line.frequency * fine.frame()));
    for (std::size_t k = peak - line_radius; k <= std::min(peak + line_radius, rest.size() - 1);
         ++k)
      rest[k] = white;
  }
  const double other = mean_of(rest) - white;
  constexpr double chance_excess = 0.25;  // of the mean of white noise over its median
  constexpr double leakage = 1e-3;        // of a line, past its main lobe
  return other > chance_excess * white + leakage * variance_of(hum);
}

}  // namespace

// An insertion sort of the frames, in every bin at once. It has no branches, so it runs on vectors.
FineSpectrum::FineSpectrum(std::vector<std::vector<double>> frames) {
  if (frames.empty()) return;
  constexpr std::size_t tile = 128;
  mean.resize(frames.front().size());
  for (std::size_t first = 0; first < mean.size(); first += tile) {
    const std::size_t end = std::min(first + tile, mean.size());
    for (std::size_t f = 0; f < frames.size(); ++f) {
      for (std::size_t k = first; k < end; ++k) mean[k] += frames[f][k] / frames.size();
      for (std::size_t g = f; g > 0; --g) {
        double* const lower = frames[g - 1].data();
        double* const upper = frames[g].data();
        for (std::size_t k = first; k < end; ++k) {
          const double a = lower[k];
          const double b = upper[k];
          lower[k] = a < b ? a : b;
          upper[k] = a > b ? a : b;
        }
      }
    }
  }
  low = frames[frames.size() / 5];
  median = frames[frames.size() / 2];
}

Line line_at(std::span<const double> energies, std::size_t peak, double floor) {
  double sum = 0;
  double moment = 0;
  for (std::size_t k = peak - line_radius; k <= peak + line_radius; ++k) {
    const double excess = std::max(0.0, energies[k] - floor);
    sum += excess;
    moment += excess * k;
  }
  const double bins = energies.size() - 1;
  return {moment / sum / (2 * bins), sum / bins};
}

void add_line(const Line& line, std::vector<double>& spectrum) {
  // A tone is removed only as far as the noise accounts for it, and its level wavers.
  constexpr double margin = 1.5;
  const double steps = spectrum.size() - 1;
  const double place = std::min(2 * line.frequency * steps, steps - 1);
  const auto below = static_cast<std::size_t>(place);
  spectrum[below] += margin * line.variance * steps * (below + 1 - place);
  spectrum[below + 1] += margin * line.variance * steps * (place - below);
}

std::optional<Hum> find_hum(const FineSpectrum& fine, double rate_hz) {
  if (fine.low.empty() || rate_hz / fine.frame() > widest_hum_bin_hz) return {};
  Hum hum = std::max(hum_at(fine, rate_hz, 50), hum_at(fine, rate_hz, 60),
                     [](const Hum& a, const Hum& b) { return variance_of(a) < variance_of(b); });
  if (hum.lines.empty() || !has_other_signal(fine, hum)) return {};
  return hum;
}

}  // namespace wavebank
