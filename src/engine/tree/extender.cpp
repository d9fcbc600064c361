#include "engine/tree/extender.hpp"

#include <algorithm>

#include "engine/boundary.hpp"
#include "engine/kernels/kernels.hpp"

namespace wavebank {
namespace {

std::size_t samples_read_at_an_end(Mode mode, std::int64_t margin) {
  if (mode == Mode::zero || mode == Mode::constant) return 1;
  return mode == Mode::smooth ? 2 : margin + 1;
}

// `extended` mirrors once for each length of the signal that it passes, and a margin can be
// millions of times as long as the signal. So whole periods are taken off first.
template <class T>
T extended_far(Mode mode, std::span<const T> signal, std::int64_t i) {
  const std::int64_t n = std::ssize(signal);
  const auto x = [&](std::int64_t j) { return signal[j]; };
  std::int64_t period = 0;
  if (mode == Mode::symmetric || mode == Mode::antisymmetric) period = 2 * n;
  if (mode == Mode::reflect || mode == Mode::antireflect) period = 2 * n - 2;
  if (period == 0 || (i > -period && i < period)) return extended<T>(mode, x, n, i);
  const std::int64_t periods = i / period;
  const T value = extended<T>(mode, x, n, i % period);
  return mode == Mode::antireflect ? value + static_cast<T>(2 * periods) * (x(n - 1) - x(0))
                                   : value;
}

}  // namespace

template <class T>
Extender<T>::Extender(Mode mode, std::int64_t margin)
    : mode_(mode), margin_(margin), context_(samples_read_at_an_end(mode, margin)) {}

template <class T>
void Extender<T>::push(std::span<const T> samples, const Receive& receive) {
  if (!started_) {
    const auto first = samples.first(std::min(samples.size(), context_ - newest_.size()));
    newest_.insert(newest_.end(), first.begin(), first.end());
    if (newest_.size() < context_) return;
    start(receive);
    samples = samples.subspan(first.size());
  }
  receive(samples);
  const auto last = samples.last(std::min(samples.size(), context_));
  newest_.insert(newest_.end(), last.begin(), last.end());
  // Old samples are dropped in bulk, since the context can be long.
  if (newest_.size() >= 2 * context_) newest_.erase(newest_.begin(), newest_.end() - context_);
}

template <class T>
void Extender<T>::finish(const Receive& receive) {
  if (!started_) start(receive);
  const auto last = std::span<const T>(newest_).last(std::min(newest_.size(), context_));
  extend(last, std::ssize(last), receive);
}

template <class T>
void Extender<T>::start(const Receive& receive) {
  started_ = true;
  extend(newest_, -margin_, receive);
  receive(newest_);
}

// Passes on a margin of the extension of `signal`, from index `first`.
template <class T>
void Extender<T>::extend(std::span<const T> signal, std::int64_t first,
                         const Receive& receive) const {
  Buffer<T> tile;
  for (std::int64_t i = first; i < first + margin_;) {
    tile.resize(std::min<std::size_t>(first + margin_ - i, tile_samples<T>));
    for (T& value : tile) value = extended_far(mode_, signal, i++);
    receive(tile);
  }
}

template class Extender<double>;
template class Extender<float>;

}  // namespace wavebank
