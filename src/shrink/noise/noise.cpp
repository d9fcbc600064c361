#include "shrink/noise/noise.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>

#include "shrink/frame_pair.hpp"
#include "shrink/noise/colour.hpp"
#include "shrink/noise/level.hpp"
#include "shrink/noise/lines.hpp"
#include "shrink/noise/spectrogram.hpp"
#include "shrink/noise/statistics.hpp"

namespace wavebank {
namespace {

// These bound the cost of a survey.
constexpr std::uint64_t stretch_samples = 1 << 16;
constexpr std::size_t most_stretches = 24;
constexpr std::size_t most_fine_frames = 48;
constexpr std::size_t most_sample_frames = 128;

// A level is followed if the noise then explains this share of the cells, and so much more than
// steady noise does. It must also gain the last share of the cells that it leaves unexplained.
constexpr double least_drifting_share = 0.45;
constexpr double least_drift_improvement = 0.06;
constexpr double drift_doubt = 0.3;
// Against the median level. Only one that lasts is followed past the usual ceiling. Rows under the
// lowest level are padding, or the end of a fade.
constexpr double usual_ceiling = 8;
constexpr double highest_ceiling = 64;
constexpr double lowest_fitted_level = 0.1;

constexpr double doubtful_share = 0.3;
constexpr double white_margin = 1.1;   // shrinking gains by a slight overestimate
constexpr double sample_margin = 1.2;  // and real noise varies more than a sample shows

// The largest power of two that is no more than `wanted`, and fits `times` into the signal.
std::size_t frame_within(double wanted, std::uint64_t length, std::uint64_t times) {
  const auto most = std::min(static_cast<std::uint64_t>(wanted), length / times);
  return std::max(smallest_fft, std::bit_floor(most));
}

std::size_t cell_frame(const SignalTraits& traits) {
  return frame_within(traits.audio ? audio_frame(*traits.rate_hz) : 128, traits.length, 16);
}

// Long enough to part the harmonics of the mains from what lies between them.
std::size_t fine_frame(const SignalTraits& traits) {
  const double wanted =
      traits.audio ? 2 * finest_resolution(traits) : std::min(4 * *traits.rate_hz, 65536.0);
  return frame_within(wanted, traits.length, 4);
}

std::vector<Cells> surveyed_stretches(const CentredChannel& channel, std::size_t frame) {
  const std::uint64_t usual = std::max<std::uint64_t>(stretch_samples, 32 * frame);
  const std::size_t most = std::max<std::size_t>(most_stretches * stretch_samples / usual, 8);
  const std::uint64_t size = channel.length() <= most * usual ? channel.length() : usual;
  const std::size_t rows =
      (std::max(size, Cells::span_of(1, frame)) - Cells::span_of(0, frame)) / frame;
  std::vector<Cells> stretches;
  for (const std::uint64_t start : spread_starts(channel.length(), size, size, most)) {
    stretches.emplace_back(channel, frame, start, rows);
  }
  return stretches;
}

// The floors of a survey, on one assumption about the level.
struct Fit {
  std::vector<LevelledRow> rows;
  Floor white;
  std::vector<Floor> columns;  // for audio
  std::optional<Drift> drift;

  double share() const { return columns.empty() ? white.share : typical_share(columns); }
};

// The rows whose level is above `lowest`. One beside a row that is left out is partly like it, and
// is left out too.
std::vector<LevelledRow> levelled_rows(const std::vector<Cells>& stretches,
                                       const std::optional<Drift>& drift, double lowest = 0) {
  std::vector<LevelledRow> rows;
  for (const Cells& cells : stretches) {
    const auto levels = drift ? row_levels(cells, *drift) : std::vector<double>(cells.rows(), 1);
    const auto is_sound = [&](std::size_t r) {
      return r >= cells.rows() || (!cells.blank[r] && levels[r] > lowest);
    };
    for (std::size_t r = 0; r < cells.rows(); ++r) {
      if (is_sound(r) && (r == 0 || is_sound(r - 1)) && is_sound(r + 1)) {
        rows.push_back({&cells, r, levels[r]});
      }
    }
  }
  return rows;
}

// The cells at level 1, column after column.
std::vector<double> cells_by_column(const std::vector<LevelledRow>& rows) {
  std::vector<double> all(rows.empty() ? 0 : rows.size() * rows.front().cells->columns);
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const auto row = rows[r].cells->row(rows[r].index);
    for (std::size_t c = 0; c < row.size(); ++c) all[c * rows.size() + r] = row[c] / rows[r].level;
  }
  return all;
}

Fit fit_floors(std::vector<LevelledRow> rows, bool audio) {
  std::vector<double> all = cells_by_column(rows);
  std::vector<Floor> columns;
  for (std::size_t first = 0; audio && first < all.size(); first += rows.size()) {
    columns.push_back(fit_floor(std::span(all).subspan(first, rows.size())));
  }
  return {std::move(rows), fit_floor(all), std::move(columns)};
}

// The spectrum against which the level of audio is measured: what is usual in each column.
std::vector<double> usual_energies(const std::vector<LevelledRow>& rows) {
  std::vector<double> usual;
  std::vector<double> all = cells_by_column(rows);
  for (std::size_t first = 0; first < all.size(); first += rows.size()) {
    usual.push_back(quantile(std::span(all).subspan(first, rows.size()), 0.4));
  }
  // Past the edge of a lowpass filter or a codec there is only rounding, which does not drift.
  const double least = 1e-4 * median_around(usual, usual.size() / 8, usual.size() / 8);
  std::vector<double> smooth = smoothed_columns(usual);
  std::ranges::replace_if(smooth, [&](double energy) { return energy <= least; }, 0);
  return smooth;
}

// Whether the level spends long far above its median, and is falling there, as in a cymbal or a
// bell. Noise that swings, steps or is faded does not do both.
bool dies_away(const std::vector<LevelledRow>& rows, double median) {
  constexpr double far_above = 6;
  constexpr double long_share = 0.15;
  constexpr std::size_t later = 4;  // rows
  constexpr double fallen = 0.85;
  std::size_t loud = 0;
  std::size_t falling = 0;
  for (std::size_t r = 0; r + later < rows.size(); ++r) {
    if (rows[r].level <= far_above * median) continue;
    ++loud;
    falling += rows[r + later].level < fallen * rows[r].level ? 1 : 0;
  }
  return loud > long_share * rows.size() && 3 * falling > 2 * loud;
}

// The way to measure a level whose median is 1. Nothing if the level is that of a sound.
std::optional<Drift> drift_in(const std::vector<Cells>& stretches, const Fit& steady,
                              const SignalTraits& traits) {
  Drift drift{.frame = cell_frame(traits),
              .radius = traits.audio ? 2U : 1U,
              .reference = traits.audio ? usual_energies(steady.rows)
                                        : std::vector(stretches[0].columns, steady.white.energy),
              .ceiling = std::numeric_limits<double>::max()};
  const std::vector<LevelledRow> rows = levelled_rows(stretches, drift);
  std::vector<double> levels(rows.size());
  std::ranges::transform(rows, levels.begin(), &LevelledRow::level);
  const double median = quantile(levels, 0.5);
  if (median == 0 || (traits.audio && dies_away(rows, median))) return {};
  for (double& energy : drift.reference) energy *= median;
  drift.ceiling = std::clamp(2 * quantile(levels, 0.85) / median, usual_ceiling, highest_ceiling);
  return drift;
}

bool explains_more(double drifting_share, double steady_share) {
  const double needed = std::max(least_drift_improvement, drift_doubt * (1 - drifting_share));
  return drifting_share >= least_drifting_share && drifting_share - steady_share >= needed;
}

// Decaying notes also look like a level that moves, so it is followed only where that explains
// clearly more of the signal than steady noise does.
Fit best_fit(const std::vector<Cells>& stretches, const SignalTraits& traits) {
  Fit steady = fit_floors(levelled_rows(stretches, {}), traits.audio);
  if (steady.white.energy == 0) return steady;
  const std::optional<Drift> drift = drift_in(stretches, steady, traits);
  if (!drift) return steady;
  Fit drifting = fit_floors(levelled_rows(stretches, drift, lowest_fitted_level), traits.audio);
  drifting.drift = drift;
  const bool follow = explains_more(drifting.share(), steady.share()) ||
                      explains_more(drifting.white.share, steady.white.share);
  return follow ? drifting : steady;
}

// Smooths the mean spectrum of a sample of noise, but keeps the tones that stand out of it.
std::vector<double> sample_spectrum(const FineSpectrum& fine, std::size_t steps) {
  constexpr double prominence = 3;
  constexpr std::size_t smoothing_radius = 5;
  std::vector<double> floor(fine.mean.size());
  for (std::size_t k = 0; k < floor.size(); ++k)
    floor[k] = median_around(fine.mean, k, smoothing_radius);
  std::vector<double> spectrum(steps + 1);
  for (std::size_t k = 0; k <= steps; ++k) {
    spectrum[k] = sample_margin * floor[(k * (floor.size() - 1) + steps / 2) / steps];
  }
  for (std::size_t k = 2; k + 2 < floor.size(); ++k) {
    const bool is_peak = fine.mean[k] > fine.mean[k - 1] && fine.mean[k] >= fine.mean[k + 1];
    if (is_peak && fine.mean[k] > prominence * floor[k]) {
      add_line(line_at(fine.mean, k, floor[k]), spectrum);
    }
  }
  return spectrum;
}

}  // namespace

double Noise::deviation() const {
  const double sum = std::accumulate(spectrum.begin(), spectrum.end(), 0.0);
  return unit * std::sqrt((sum - (spectrum.front() + spectrum.back()) / 2) / (spectrum.size() - 1));
}

Noise white_noise(double deviation) {
  const double unit = unit_for(deviation);
  return {unit, std::vector(2, (deviation / unit) * (deviation / unit))};
}

Noise noise_in_sample(const Channel& sample, const SignalTraits& traits) {
  const CentredChannel centred(sample);
  const std::size_t frame = frame_within(finest_resolution(traits), sample.length(), 4);
  const FineSpectrum fine(spread_spectra(centred, frame, most_sample_frames));
  if (fine.mean.empty()) return white_noise(0);
  return {.unit = centred.unit(),
          .spectrum = sample_spectrum(fine, finest_resolution(traits)),
          .coloured = true};
}

Noise find_noise(const Channel& channel, const SignalTraits& traits) {
  const CentredChannel centred(channel);
  const std::vector<Cells> stretches = surveyed_stretches(centred, cell_frame(traits));
  const Fit fit = best_fit(stretches, traits);
  Noise noise{.unit = centred.unit(),
              .spectrum = std::vector(2, fit.white.energy * white_margin),
              .drift = fit.drift,
              .doubtful = fit.share() < doubtful_share};
  if (!traits.rate_hz) return noise;

  const FineSpectrum fine(spread_spectra(centred, fine_frame(traits), most_fine_frames));
  if (traits.audio && !fit.rows.empty() && !fine.mean.empty()) {
    auto spectrum = coloured_spectrum({cell_frame(traits), fit.rows, fit.columns, fit.white, fine},
                                      finest_resolution(traits));
    if (spectrum) noise.spectrum = std::move(*spectrum);
    noise.coloured = spectrum.has_value();
  }
  if (const auto hum = find_hum(fine, *traits.rate_hz)) {
    noise.spectrum.resize(finest_resolution(traits) + 1, noise.spectrum.front());
    for (const Line& line : hum->lines) add_line(line, noise.spectrum);
    noise.mains_hz = hum->mains_hz;
  }
  return noise;
}

}  // namespace wavebank
