#include "engine/cwt/power.hpp"

#include <algorithm>

namespace wavebank {

template <class T>
VoicePower<T>::VoicePower(const Cwt& cwt, std::uint64_t row_samples)
    : cwt_(cwt),
      row_samples_(static_cast<std::int64_t>(row_samples)),
      reader_(cwt),
      sums_(cwt.voices().size() - 1) {}

template <class T>
void VoicePower<T>::push(std::span<const double> samples) {
  const std::span<T> narrowed = sized(narrowed_, std::ssize(samples));
  std::ranges::copy(samples, narrowed.begin());
  reader_.push(narrowed);
}

template <class T>
bool VoicePower<T>::next(std::span<Buffer<double>> rows) {
  // Short rows are many, and so make a long tile costly.
  const auto tile = reader_.next_tile(row_samples_ < 4 ? cwt_tile : 3 * cwt_tile);
  if (!tile) return false;
  done_ = tile->end;
  const auto steps_to = [](std::int64_t sample, std::int64_t step) {
    return (sample + step - 1) / step;
  };
  const std::int64_t first_row = tile->first / row_samples_;
  const std::int64_t end_row =
      tile->end == reader_.length() ? steps_to(tile->end, row_samples_) : tile->end / row_samples_;
  const auto power = cwt_kernels(T{}).power;
  for (std::size_t v = 0; v < rows.size(); ++v) {
    const std::int64_t step = cwt_.voices()[v + 1].step;
    const std::int64_t first = steps_to(tile->first, step);
    const std::int64_t count = steps_to(tile->end, step) - first;
    const Split<T> values = split_in(values_, count);
    reader_.read(v + 1, first, count, values);
    rows[v].resize(end_row - first_row);
    if (row_samples_ == 1) {
      for (std::int64_t i = 0; i < count; ++i)
        rows[v][i] = 1.0 * values.re[i] * values.re[i] + 1.0 * values.im[i] * values.im[i];
      continue;
    }
    Sum& sum = sums_[v];
    for (std::int64_t row = first_row, i = 0;; ++row) {
      const std::int64_t end = std::min(steps_to((row + 1) * row_samples_, step) - first, count);
      sum.power += power(values + i, end - i);
      sum.count += end - i;
      i = end;
      if (row == end_row) break;
      // A short last row may hold no coefficient of a slow voice.
      sum = {.previous = sum.count > 0 ? sum.power / sum.count : sum.previous};
      rows[v][row - first_row] = sum.previous;
    }
  }
  return true;
}

template class VoicePower<double>;
template class VoicePower<float>;

}  // namespace wavebank
