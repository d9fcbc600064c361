#include "engine/cwt/synthesis.hpp"

#include <algorithm>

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
  for (SlidingWindow<T>& window : groups_) window.restart(0);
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
// They start to read where those of the analysis start to give, so that a run of them needs few of
// those.
template <class T>
const T* CwtSynthesis<T>::read_group(std::size_t group, std::int64_t first, std::int64_t count) {
  SlidingWindow<T>& window = groups_[group];
  const Cwt::Group& own = cwt_.groups()[group];
  if (window.first() == window.end() || first < window.first() || first > window.end()) {
    window.restart(first - floor_mod(first - own.margin, own.hop()));
  }
  window.drop_before(first);
  if (const std::int64_t end = window.end(); end < first + count) {
    const std::int64_t blocks = (first + count - end + own.hop() - 1) / own.hop();
    compute_blocks(own, end, blocks, window.extend(blocks * own.hop()));
  }
  return window.at(first);
}

// A voice is fetched once for all the blocks, since a fetch may have to read a file.
template <class T>
void CwtSynthesis<T>::compute_blocks(const Cwt::Group& group, std::int64_t first,
                                     std::int64_t blocks, T* out) {
  const auto fft = [&](std::int64_t size, Split<const T> from, Split<T> to, std::int64_t trim) {
    kernels_.fft(size, tables_.twiddles.at(size).data(), from, to, trim,
                 sized(scratch_, fft_scratch(size)).data());
  };
  const Split<T> sums = split_in(sums_, blocks * group.size);
  bool silent = true;
  for (const std::size_t v : group.voices) {
    const Cwt::Voice& voice = cwt_.voices()[v];
    if (source_->are_zero(voice.band, voice.band + voice.parts - 1)) continue;
    const std::int64_t size = group.in_steps(group.size, voice);
    const std::int64_t hop = group.in_steps(group.hop(), voice);
    const auto read = [&](std::size_t part) {
      return read_part(voice, part, voice.doublings(), group.in_steps(first - group.margin, voice),
                       (blocks - 1) * hop + size);
    };
    const T* re = read(0);
    const T* im = voice.parts == 2 ? read(1) : nullptr;
    if (re == nullptr && im == nullptr) continue;
    const auto& response = voice.parts == 2 ? tables_.analysis[v] : tables_.low_synthesis;
    const auto gain = static_cast<T>((voice.parts == 2 ? cwt_.synthesis_gain() : 1) / size);
    const Split<T> spectrum = split_in(spectrum_, size);
    for (std::int64_t block = 0; block < blocks; ++block) {
      const auto at = [&](const T* part) {
        return part != nullptr ? part + block * hop : tables_.zeros.data();
      };
      fft(size, {at(re), at(im)}, spectrum, 0);
      (silent ? kernels_.multiply_fold : kernels_.multiply_add)(
          response.values, response.first, gain, spectrum, size, sums + block * group.size,
          group.size);
    }
    silent = false;
  }
  if (silent) std::fill_n(out, blocks * group.hop(), T{});
  for (std::int64_t block = 0; block < blocks && !silent; ++block) {
    T* imaginary = sized(spectrum_, group.hop()).data();  // is not wanted
    fft(group.size, (sums + block * group.size).swapped(), {imaginary, out + block * group.hop()},
        group.margin);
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
