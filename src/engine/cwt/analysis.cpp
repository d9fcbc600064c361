#include "engine/cwt/analysis.hpp"

#include <algorithm>

namespace wavebank {

template <class T>
CwtAnalysis<T>::CwtAnalysis(const Cwt& cwt)
    : cwt_(cwt), voices_(cwt, true), synthesis_(cwt, 0), delivered_(cwt.voices().size()) {}

template <class T>
void CwtAnalysis<T>::push(std::span<const T> samples, CoefficientSink<T>& sink) {
  while (!samples.empty()) {
    const std::size_t count = std::min<std::size_t>(samples.size(), cwt_tile);
    voices_.push(samples.first(count));
    samples = samples.subspan(count);
    deliver_tile(sink);
  }
}

template <class T>
bool CwtAnalysis<T>::drain(CoefficientSink<T>& sink) {
  voices_.end();
  synthesis_.set_length(*voices_.length());
  return deliver_tile(sink);
}

template <class T>
void CwtAnalysis<T>::finish(CoefficientSink<T>& sink) {
  while (drain(sink)) continue;
}

// The synthesis asks for a real part, and next for the same stretch of its imaginary part. What it
// has had computed is delivered at once, though it runs ahead of the tile. That saves computing it
// again, and lets the inverse of a stream follow closely. Interpolated voices are not: their blocks
// are too long to hold.
template <class T>
const T* CwtAnalysis<T>::fetch(std::size_t band, std::uint64_t first, std::span<T> buffer) {
  const std::size_t voice = (band + 1) / 2;
  const Cwt::Voice& own = cwt_.voices()[voice];
  const Split<T> values = split_in(values_, std::ssize(buffer));
  if (band != own.band) return values.im;
  const auto from = static_cast<std::int64_t>(first);
  voices_.read(voice, from, std::ssize(buffer), values);
  if (own.doublings() == 0 && from <= delivered_[voice]) {
    const std::int64_t known = std::min(delivered_[voice] - from, std::ssize(buffer));
    deliver(voice, values + known, from + std::ssize(buffer));
  }
  return values.re;
}

template <class T>
void CwtAnalysis<T>::deliver(std::size_t voice, Split<const T> values, std::int64_t end) {
  const Cwt::Voice& own = cwt_.voices()[voice];
  const std::int64_t first = delivered_[voice];
  if (end <= first) return;
  for (std::size_t part = 0; part < own.parts; ++part) {
    std::copy_n(part == 0 ? values.re : values.im, end - first,
                sink_->place(own.band + part, first, end - first));
  }
  delivered_[voice] = end;
}

template <class T>
bool CwtAnalysis<T>::deliver_tile(CoefficientSink<T>& sink) {
  const auto tile = voices_.next_tile();
  if (!tile) return false;
  sink_ = &sink;
  const std::vector<Band>& bands = cwt_.layout().bands;
  const std::span<const T> rest =
      synthesis_.without_high(tile->first, tile->end - tile->first, *this);
  const T* signal = voices_.samples(tile->first);
  T* high = sink.place(bands.size() - 1, tile->first, rest.size());
  for (std::size_t i = 0; i < rest.size(); ++i) high[i] = signal[i] - rest[i];

  for (std::size_t v = 0; v < delivered_.size(); ++v) {
    const Cwt::Voice& voice = cwt_.voices()[v];
    const std::int64_t end = tile->end == voices_.length()
                                 ? static_cast<std::int64_t>(bands[voice.band].length(tile->end))
                                 : tile->end / voice.step;
    if (end <= delivered_[v]) continue;
    const Split<T> values = split_in(values_, end - delivered_[v]);
    voices_.read(v, delivered_[v], end - delivered_[v], values);
    deliver(v, values, end);
  }
  return true;
}

template class CwtAnalysis<double>;
template class CwtAnalysis<float>;

}  // namespace wavebank
