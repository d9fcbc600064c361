#include "jobs/denoise/samples.hpp"

#include <algorithm>

#include "base/limits.hpp"

namespace wavebank {

Channel Excerpt::channel(std::size_t index) const {
  return {signal_length.value_or(limits::signal_length),
          [this, index](std::uint64_t from, std::span<double> samples) {
            std::copy_n(&frames[index][from - first], samples.size(), samples.begin());
          }};
}

SignalWindow::SignalWindow(SignalReader& signal) : signal_(signal) {
  held_.frames.resize(signal.info().channels.size());
}

void SignalWindow::read_until(std::uint64_t end) {
  const std::size_t block = std::max<std::size_t>(block_values / held_.frames.size(), 1);
  while (!held_.signal_length && held_.end() < end) {
    if (signal_.read(block_, std::min<std::uint64_t>(block, end - held_.end())) == 0) {
      held_.signal_length = held_.end();
    } else if (frame_count(held_.frames) == 0) {
      std::swap(held_.frames, block_);
    } else {
      for (std::size_t c = 0; c < block_.size(); ++c) {
        Buffer<double>& samples = held_.frames[c];
        samples.resize(samples.size() + block_[c].size());
        std::ranges::copy(block_[c], samples.end() - std::ssize(block_[c]));
      }
    }
  }
}

void SignalWindow::forget_before(std::uint64_t first) {
  if (first <= held_.first) return;
  for (Buffer<double>& samples : held_.frames) {
    samples.erase(samples.begin(), samples.begin() + (first - held_.first));
  }
  held_.first = first;
}

Recording::Recording(SignalWindow& signal, const JobControl& control)
    : spool_(signal.info().channels.size()), peaks_(signal.info().channels.size()) {
  const Excerpt& held = signal.held();
  do {
    signal.read_until(length_ + std::max<std::size_t>(block_values / channels(), 64));
    for (std::size_t c = 0; c < channels(); ++c) {
      spool_.write(c, length_, held.frames[c]);
      peaks_[c] = std::max(peaks_[c], peak_of(held.frames[c]));
    }
    length_ = held.end();
    signal.forget_before(length_);
    control.progress(length_, signal.info().length);
  } while (!held.signal_length);
}

Channel Recording::channel(std::size_t index) const {
  return {length_, [this, index](std::uint64_t first, std::span<double> samples) {
            spool_.read(index, first, samples);
          }};
}

}  // namespace wavebank
