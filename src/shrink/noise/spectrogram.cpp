#include "shrink/noise/spectrogram.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "shrink/frame_pair.hpp"
#include "shrink/straight_runs.hpp"

namespace wavebank {
namespace {

// A stretch is blank if more than this share of it is straight. Less is common in sound that is
// clipped or very quiet.
constexpr double blank_share = 0.25;
constexpr double float_precision = 0x1p-23;  // a gap may have been filled before it was stored

double mean_of_four(const double* values, std::size_t stride) {
  return ((values[0] + values[stride]) + (values[2 * stride] + values[3 * stride])) / 4;
}

class HannSpectra {
 public:
  explicit HannSpectra(std::size_t frame)
      : fft_(frame), pair_(frame), window_(frame), weight_(frame / 2 + 1, 8.0 / 3 / frame) {
    for (std::size_t n = 0; n < frame; ++n) {
      window_[n] = 0.5 - 0.5 * std::cos(2 * std::numbers::pi * (n + 0.5) / frame);
    }
  }

  void measure(const double* a, const double* b, std::vector<double>& of_a,
               std::vector<double>& of_b) {
    of_a.resize(weight_.size());
    of_b.resize(weight_.size());
    pair_.analyze(fft_, window_, a, b);
    shrink_loops<double>().pair_energies(pair_.spectrum(), weight_.data(), 1, 1, of_a.data(),
                                         of_b.data());
  }

 private:
  InPlaceFft<double> fft_;
  FramePair<double> pair_;
  std::vector<double> window_;
  std::vector<double> weight_;
};

}  // namespace

CentredChannel::CentredChannel(const Channel& channel) : channel_(&channel) {
  constexpr std::size_t most_stretches_for_mean = 256;
  std::vector<double> samples(std::min<std::uint64_t>(length(), 4096));
  const auto starts =
      spread_starts(length(), samples.size(), samples.size(), most_stretches_for_mean);
  double peak = 0;
  double mean = 0;
  const double weight = 1.0 / (starts.size() * samples.size());
  for (const std::uint64_t start : starts) {
    channel.read(start, samples);
    peak = std::max(peak, peak_of(samples));
    for (const double sample : samples) mean += sample * weight;
  }
  unit_ = peak > 0 ? unit_for(peak) : 1;
  offset_ = mean / unit_;
}

std::vector<double> CentredChannel::read(std::int64_t first, std::size_t count) const {
  constexpr double largest = 1e100;  // for a sample far above those that set the unit
  std::vector<double> samples(count);
  channel_->read(first, samples);
  const double scale = 1 / unit_;
  for (double& sample : samples) sample = std::clamp(sample * scale - offset_, -largest, largest);
  return samples;
}

std::vector<std::uint64_t> spread_starts(std::uint64_t length, std::uint64_t size,
                                         std::uint64_t step, std::size_t most) {
  const std::uint64_t slack = length - std::min(length, size);
  std::vector<std::uint64_t> starts(std::min<std::uint64_t>((slack + step / 2) / step + 1, most));
  for (std::size_t i = 1; i < starts.size(); ++i) starts[i] = slack / (starts.size() - 1) * i;
  return starts;
}

Cells::Cells(const CentredChannel& channel, std::size_t frame, std::int64_t first, std::size_t rows)
    : columns(columns_for(frame)),
      by_frame((2 * rows + 2) * columns),
      energies(rows * columns),
      below(rows),
      blank(rows) {
  const std::vector<double> samples = channel.read(first, span_of(rows, frame));
  HannSpectra spectra(frame);
  std::vector<double> a;
  std::vector<double> b;
  std::size_t straight_before = 0;
  for (std::size_t pair = 0; pair <= rows; ++pair) {  // a row is made of two pairs of frames
    const auto both = std::span(samples).subspan(pair * frame, 3 * frame / 2);
    spectra.measure(both.data(), both.data() + frame / 2, a, b);
    double* const sums = &by_frame[2 * pair * columns];
    for (std::size_t c = 0; c < columns; ++c) {
      sums[c] = mean_of_four(&a[first_bin + c * bins_per_column], 1);
      sums[columns + c] = mean_of_four(&b[first_bin + c * bins_per_column], 1);
    }
    for (std::size_t c = 0; c < columns && pair > 0; ++c) {
      energies[(pair - 1) * columns + c] = mean_of_four(sums + c - 2 * columns, columns);
    }
    const double lowest = (a[0] + a[1] + b[0] + b[1]) / 8;
    if (pair < rows) below[pair] = lowest;
    if (pair > 0) below[pair - 1] += lowest;
    const std::size_t straight = straight_samples(both.subspan(frame / 4, frame), float_precision);
    if (pair > 0) blank[pair - 1] = straight_before + straight > blank_share * 2 * frame;
    straight_before = straight;
  }
}

std::vector<std::vector<double>> spread_spectra(const CentredChannel& channel, std::size_t frame,
                                                std::size_t most) {
  HannSpectra spectra(frame);
  std::vector<std::vector<double>> all;
  std::vector<double> waiting;  // for a second frame to share its transform
  const auto measure = [&](const std::vector<double>& other) {
    all.resize(all.size() + 2);
    spectra.measure(waiting.data(), other.data(), all[all.size() - 2], all.back());
    waiting.clear();
  };
  for (const std::uint64_t start : spread_starts(channel.length(), frame, frame / 3, most)) {
    std::vector<double> samples = channel.read(start, frame);
    if (straight_samples(samples, float_precision) > blank_share * frame) continue;
    if (waiting.empty()) {
      waiting = std::move(samples);
    } else {
      measure(samples);
    }
  }
  if (!waiting.empty()) {
    measure(waiting);
    all.pop_back();
  }
  return all;
}

}  // namespace wavebank
