#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "shrink/noise/lines.hpp"
#include "shrink/noise/spectrogram.hpp"
#include "shrink/noise/statistics.hpp"

namespace wavebank {

// A row of a spectrogram that is not blank, and the level of the noise in it.
struct LevelledRow {
  const Cells* cells;
  std::size_t index;
  double level;
};

// What a survey of audio shows of the spectrum of its noise.
struct ColourEvidence {
  std::size_t frame;  // of the rows
  std::span<const LevelledRow> rows;
  std::span<const Floor> floors;  // one for each column
  Floor white;                    // the floor of all columns together
  const FineSpectrum& fine;
};

// The share of a typical column, with equal weight for each octave.
double typical_share(std::span<const Floor> floors);

// A running median, whose window widens with frequency. It keeps slopes and edges, but no peaks.
std::vector<double> smoothed_columns(std::span<const double> values);

// A Noise::spectrum of that many steps that follows the floors where they are believed, and bridges
// the columns that signal fills. Nothing if too few are believed.
std::optional<std::vector<double>> coloured_spectrum(const ColourEvidence& evidence,
                                                     std::size_t steps);

}  // namespace wavebank
