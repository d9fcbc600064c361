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

// Band 0 is voice 0, which is `low`; the other voices have two bands each.
template <class T>
const T* CwtAnalysis<T>::fetch(std::size_t band, std::uint64_t first, std::span<T> buffer) {
  const std::size_t voice = (band + 1) / 2;
  return voices_.read(voice, band - cwt_.voices()[voice].band, first, buffer);
}

template <class T>
bool CwtAnalysis<T>::deliver_tile(CoefficientSink<T>& sink) {
  const auto tile = voices_.next_tile();
  if (!tile) return false;
  const std::vector<Band>& bands = cwt_.layout().bands;
  const std::span<const T> rest =
      synthesis_.without_high(tile->first, tile->end - tile->first, *this);
  const T* signal = voices_.samples(tile->first);
  T* high = sink.place(bands.size() - 1, tile->first, rest.size());
  for (std::size_t i = 0; i < rest.size(); ++i) high[i] = signal[i] - rest[i];

  // A voice is delivered as far as the synthesis has had it computed. That makes long runs for the
  // writer, and lets the inverse of a stream follow closely.
  for (std::size_t v = 0; v < delivered_.size(); ++v) {
    const Cwt::Voice& voice = cwt_.voices()[v];
    std::int64_t end = std::max(voices_.computed(v), tile->end / voice.step);
    if (const auto length = voices_.length()) {
      const auto all = static_cast<std::int64_t>(bands[voice.band].length(*length));
      end = tile->end == *length ? all : std::min(end, all);
    }
    const std::int64_t first = delivered_[v];
    if (end <= first) continue;
    for (std::size_t part = 0; part < voice.parts; ++part) {
      const std::span<T> out(sink.place(voice.band + part, first, end - first), end - first);
      voices_.copy(v, part, first, out);
    }
    delivered_[v] = end;
  }
  return true;
}

template class CwtAnalysis<double>;
template class CwtAnalysis<float>;

}  // namespace wavebank
