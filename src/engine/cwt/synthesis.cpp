#include "engine/cwt/synthesis.hpp"

#include <algorithm>
#include <bit>

namespace wavebank {

template <class T>
CwtSynthesis<T>::CwtSynthesis(const Cwt& cwt, std::uint64_t length)
    : cwt_(cwt),
      tables_(cwt.tables<T>()),
      length_(length),
      groups_(cwt.groups().size()),
      levels_(cwt.levels()) {
  for (auto& buffers : halved_) buffers.resize(cwt.levels());
}

template <class T>
void CwtSynthesis<T>::render(std::uint64_t first, std::span<T> samples,
                             CoefficientSource<T>& source) {
  for (SlidingWindow<T>& window : groups_) window.restart(Continuation::endless);
  for (std::size_t done = 0; done < samples.size(); done += cwt_tile) {
    const std::span<T> out =
        samples.subspan(done, std::min<std::size_t>(cwt_tile, samples.size() - done));
    const std::span<const T> rest = without_high(first + done, std::ssize(out), source);
    const T* high = source.fetch(cwt_.layout().bands.size() - 1, first + done, out);
    if (high == nullptr) {
      std::ranges::copy(rest, out.begin());
    } else {
      for (std::size_t i = 0; i < out.size(); ++i) out[i] = rest[i] + high[i];
    }
  }
}

template <class T>
std::span<const T> CwtSynthesis<T>::without_high(std::int64_t first, std::int64_t count,
                                                 CoefficientSource<T>& source) {
  source_ = &source;
  return {read_level(0, first, count), static_cast<std::size_t>(count)};
}

// The sum of the groups at this level and below it.
template <class T>
const T* CwtSynthesis<T>::read_level(int level, std::int64_t first, std::int64_t count) {
  const std::span<T> sum = sized(levels_[level], count);
  if (level + 1 == cwt_.levels()) {
    std::ranges::fill(sum, 0);
  } else {
    read_doubled<T>(first, sum, tables_.halving,
                    [&](auto from, auto size) { return read_level(level + 1, from, size); });
  }
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    if (cwt_.groups()[g].level != level) continue;
    const T* values = read_group(g, first, count);
    for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += values[i];
  }
  return sum.data();
}

// Blocks lie on one grid whatever is asked for, so that every way to split gives the same bits.
template <class T>
const T* CwtSynthesis<T>::read_group(std::size_t group, std::int64_t first, std::int64_t count) {
  SlidingWindow<T>& window = groups_[group];
  const std::int64_t hop = cwt_.groups()[group].hop();
  if (first < window.first() || first > window.end())
    window.restart(first - (first % hop + hop) % hop);
  window.drop_before(first);
  while (window.end() < first + count) {
    const std::int64_t block = window.end() / hop;
    compute_block(cwt_.groups()[group], block, window.extend(hop));
  }
  return window.at(first);
}

template <class T>
void CwtSynthesis<T>::compute_block(const Cwt::Group& group, std::int64_t block, T* out) {
  const auto fft = [&](std::int64_t size, Split<const T> from, Split<T> to, std::int64_t trim) {
    kernels_.fft(size, tables_.twiddles.at(size).data(), from, to, trim,
                 sized(scratch_, fft_scratch(size)).data());
  };
  const Split<T> sum = zeros_in(sum_, group.size);
  bool silent = true;
  for (const std::size_t v : group.voices) {
    const Cwt::Voice& voice = cwt_.voices()[v];
    if (source_->are_zero(voice.band, voice.band + voice.parts - 1)) continue;
    const std::int64_t size = group.in_steps(group.size, voice);
    const std::int64_t first = group.in_steps(block * group.hop() - group.margin, voice);
    const int halvings = std::countr_zero<std::uint64_t>(voice.fft_step / voice.step);
    const T* re = read_part(voice, 0, halvings, first, size);
    const T* im = voice.parts == 2 ? read_part(voice, 1, halvings, first, size) : nullptr;
    if (re == nullptr && im == nullptr) continue;
    silent = false;
    if (std::ssize(zeros_) < size) zeros_.assign(size, 0);
    const Split<T> spectrum = split_in(spectrum_, size);
    fft(size, {re != nullptr ? re : zeros_.data(), im != nullptr ? im : zeros_.data()}, spectrum,
        0);
    const auto& response = voice.parts == 2 ? tables_.analysis[v] : tables_.low_synthesis;
    const double gain = voice.parts == 2 ? cwt_.synthesis_gain() : 1;
    kernels_.multiply_add(response.values, response.first, static_cast<T>(gain / size), spectrum,
                          size, sum, group.size);
  }
  if (silent) {
    std::fill_n(out, group.hop(), T{});
  } else {
    T* imaginary = sized(spectrum_, group.hop()).data();  // is not wanted
    fft(group.size, sum.swapped(), {imaginary, out}, group.margin);
  }
}

// A band, continued past its ends and halved in rate so many times. Null if it is zero.
template <class T>
const T* CwtSynthesis<T>::read_part(const Cwt::Voice& voice, std::size_t part, int halvings,
                                    std::int64_t first, std::int64_t count) {
  Buffer<T>& buffer = halved_[part][halvings];
  if (halvings > 0) {
    const auto taps = tables_.interpolation(voice.frequency * (voice.step << halvings));
    const auto finer = [&](auto from, auto size) {
      return read_part(voice, part, halvings - 1, from, size);
    };
    return read_halved(first, sized(buffer, count), taps, scratch_, finer) ? buffer.data()
                                                                           : nullptr;
  }
  const std::size_t band = voice.band + part;
  Continuation how{.odd = part == 1};
  if (length_ > 0) {
    how.length = static_cast<std::int64_t>(cwt_.layout().bands[band].length(length_));
    how.mirrored_end = voice.step == 1;
  }
  return read_continued(first, count, how, buffer, [&](std::int64_t from, std::int64_t size) {
    return source_->fetch(band, from, sized(fetched_[part], size));
  });
}

template class CwtSynthesis<double>;
template class CwtSynthesis<float>;

}  // namespace wavebank
