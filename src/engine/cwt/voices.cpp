#include "engine/cwt/voices.hpp"

#include <algorithm>

namespace wavebank {

template <class T>
VoiceReader<T>::VoiceReader(const Cwt& cwt, bool for_synthesis)
    : cwt_(cwt),
      tables_(cwt.tables<T>()),
      ahead_((for_synthesis ? 2 : 1) * static_cast<std::int64_t>(cwt.layout().reach)),
      levels_(cwt.levels()),
      spectra_(cwt.groups().size()),
      coarser_(cwt.levels()) {
  // A synthesis reaches back once, and the blocks that it asks for reach back once more.
  for (const Cwt::Group& group : cwt.groups())
    kept_ = std::max(kept_, 2 * group.reach() >> group.level);
}

template <class T>
void VoiceReader<T>::push(std::span<const T> samples) {
  std::ranges::copy(samples, levels_[0].extend(std::ssize(samples)));
}

template <class T>
void VoiceReader<T>::end() {
  if (length_) return;
  length_ = levels_[0].end();
  if (length_ > 0) halve();
}

// Brings each level as far as the one above it allows.
template <class T>
void VoiceReader<T>::halve() {
  std::int64_t end = levels_[0].end() + (length_ ? cwt_.overhang() : 0);
  for (int level = 1; level < cwt_.levels(); ++level) {
    end = end / 2 - std::ssize(tables_.halving);
    std::int64_t first = levels_[level].end();
    if (first >= end) return;
    for (T* out = levels_[level].extend(end - first); first < end;) {
      const std::int64_t count = std::min(end - first, cwt_tile / 4);
      read_halved<T>(first, {out, out + count}, tables_.halving, scratch_,
                     [&](auto from, auto size) { return read_level(level - 1, from, size); });
      first += count;
      out += count;
    }
  }
}

// The lower levels hold the mirrored end as far as it matters. A last block may read zeros past
// that, which reach no coefficient that is kept.
template <class T>
const T* VoiceReader<T>::read_level(int level, std::int64_t first, std::int64_t count) {
  const SlidingWindow<T>& window = levels_[level];
  return read_continued(first, count, {window.end(), level == 0}, continued_,
                        [&](std::int64_t from, auto) { return window.at(from); });
}

template <class T>
auto VoiceReader<T>::next_tile(std::int64_t size) -> std::optional<Tile> {
  const Tile tile{position_,
                  std::min(position_ + size, length_.value_or(levels_[0].end() - ahead_))};
  if (length_ ? tile.end == tile.first : tile.end < tile.first + size) return std::nullopt;
  position_ = tile.end;
  if (!length_) halve();
  for (int level = 0; level < cwt_.levels(); ++level) {
    levels_[level].drop_before((tile.first >> level) - kept_);
  }
  return tile;
}

template <class T>
Split<const T> VoiceReader<T>::spectrum(std::size_t group, std::int64_t block) {
  const Cwt::Group& own = cwt_.groups()[group];
  Spectrum& slot = spectra_[group][floor_mod(block, std::ssize(spectra_[group]))];
  const Split<T> bins = split_in(slot.bins, own.size);
  if (slot.block != block) {
    slot.block = block;
    const T* samples = read_level(own.level, block * own.hop() - own.margin, own.size);
    kernels_.fft(own.size, tables_.twiddles.at(own.size).data(), {samples, tables_.zeros.data()},
                 bins, 0, sized(scratch_, fft_scratch(own.size)).data());
  }
  return bins;
}

// Gives coefficients at the step of the voice's FFT.
template <class T>
void VoiceReader<T>::filter(std::size_t voice, std::int64_t first, std::int64_t count,
                            Split<T> out) {
  const Cwt::Voice& own = cwt_.voices()[voice];
  const Cwt::Group& group = cwt_.groups()[own.group];
  const std::int64_t size = group.in_steps(group.size, own);
  const std::int64_t hop = group.in_steps(group.hop(), own);
  const auto& response = tables_.analysis[voice];
  const T* twiddles = tables_.twiddles.at(size).data();
  // The group's other voices will want the same blocks.
  auto& ring = spectra_[own.group];
  ring.resize(std::max<std::size_t>(ring.size(), count / hop + 2));

  for (std::int64_t done = 0; done < count;) {
    const std::int64_t skipped = floor_mod(first + done, hop);
    const std::int64_t taken = std::min(hop - skipped, count - done);
    const Split<T> product = split_in(product_, size);
    kernels_.multiply_fold(response.values, response.first, T{1} / group.size,
                           spectrum(own.group, (first + done - skipped) / hop), group.size, product,
                           size);
    const Split<T> block = taken == hop ? out + done : split_in(block_, hop);
    kernels_.fft(size, twiddles, product.swapped(), block.swapped(), (size - hop) / 2,
                 sized(scratch_, fft_scratch(size)).data());
    if (taken < hop) {
      std::copy_n(block.re + skipped, taken, out.re + done);
      std::copy_n(block.im + skipped, taken, out.im + done);
    }
    done += taken;
  }
}

template <class T>
void VoiceReader<T>::interpolate(std::size_t voice, int doublings, std::int64_t first,
                                 std::int64_t count, Split<T> out) {
  if (doublings == 0) return filter(voice, first, count, out);
  const Cwt::Voice& own = cwt_.voices()[voice];
  const auto taps = tables_.interpolation(own.frequency * (own.fft_step >> (doublings - 1)));
  Split<T> coarser{};
  read_doubled<T>(first, {out.re, out.re + count}, taps, [&](auto from, auto size) {
    coarser = split_in(coarser_[own.doublings() - doublings], size);
    interpolate(voice, doublings - 1, from, size, coarser);
    return coarser.re;
  });
  read_doubled<T>(first, {out.im, out.im + count}, taps, [&](auto, auto) { return coarser.im; });
}

template <class T>
void VoiceReader<T>::read(std::size_t voice, std::int64_t first, std::int64_t count, Split<T> out) {
  const Cwt::Voice& own = cwt_.voices()[voice];
  if (count > 0) interpolate(voice, own.doublings(), first, count, out);
}

template class VoiceReader<double>;
template class VoiceReader<float>;

}  // namespace wavebank
