#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "shrink/channel.hpp"

// The views of a signal in which noise is looked for. All use Hann windows, and give energies on
// the scale of Noise::spectrum, so white noise of variance 1 has a mean energy of 1.
namespace wavebank {

// A channel, less its offset and in a unit near its peak.
class CentredChannel {
 public:
  // Measures the offset and the unit. The channel must outlive this.
  explicit CentredChannel(const Channel& channel);
  CentredChannel(const Channel& channel, double unit) : channel_(&channel), unit_(unit) {}

  std::uint64_t length() const { return channel_->length(); }
  double unit() const { return unit_; }
  std::vector<double> read(std::int64_t first, std::size_t count) const;

 private:
  const Channel* channel_;
  double unit_ = 1;
  double offset_ = 0;
};

// Where to start at most `most` stretches of `size` samples, so that they are evenly spread over a
// signal and start at least `step` apart.
std::vector<std::uint64_t> spread_starts(std::uint64_t length, std::uint64_t size,
                                         std::uint64_t step, std::size_t most);

// A spectrogram whose cells are each the mean of 4 bins in 4 frames that overlap by half. In
// Gaussian noise a cell is then nearly a gamma variable of shape 9, whose spread is narrow enough
// to tell noise from signal. Rows are one frame apart.
struct Cells {
  static constexpr std::size_t first_bin = 2;  // lower bins take the leakage of an offset
  static constexpr std::size_t bins_per_column = 4;

  static std::size_t columns_for(std::size_t frame) {
    return (frame / 2 - first_bin) / bins_per_column;
  }
  // How many samples make up that many rows.
  static std::size_t span_of(std::size_t rows, std::size_t frame) {
    return rows * frame + 3 * frame / 2;
  }

  Cells(const CentredChannel& channel, std::size_t frame, std::int64_t first, std::size_t rows);

  std::size_t rows() const { return blank.size(); }
  std::span<const double> row(std::size_t index) const {
    return std::span(energies).subspan(index * columns, columns);
  }

  // The same before the mean over time is taken: the second of the row's four frames, or the third.
  std::span<const double> frame_of(std::size_t row, bool third) const {
    return std::span(by_frame).subspan((2 * row + 1 + third) * columns, columns);
  }

  std::size_t columns;
  std::vector<double> by_frame;
  std::vector<double> energies;  // row after row
  std::vector<double> below;     // for each row, the mean energy of the bins below the first
  std::vector<bool> blank;       // for each row, whether much of it is silence or a filled gap
};

// The energy of each bin, from 0 to frame / 2, in up to `most` frames that are spread over the
// channel. Blank frames are left out.
std::vector<std::vector<double>> spread_spectra(const CentredChannel& channel, std::size_t frame,
                                                std::size_t most);

}  // namespace wavebank
