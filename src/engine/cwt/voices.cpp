#include "engine/cwt/voices.hpp"

#include <algorithm>
#include <bit>

namespace wavebank {

template <class T>
VoiceReader<T>::VoiceReader(const Cwt& cwt, bool for_synthesis)
    : cwt_(cwt),
      tables_(cwt.tables<T>()),
      for_synthesis_(for_synthesis),
      levels_(cwt.levels()),
      parts_(cwt.voices().size()),
      blocks_(cwt.groups().size()),
      doubled_(cwt.levels()) {}

template <class T>
void VoiceReader<T>::push(std::span<const T> samples) {
  std::ranges::copy(samples, levels_[0].extend(std::ssize(samples)));
}

template <class T>
void VoiceReader<T>::end() {
  if (length_) return;
  SlidingWindow<T>& signal = levels_[0];
  length_ = signal.end();
  if (length_ == 0) return;
  for (const std::int64_t end = *length_ + cwt_.overhang(); signal.end() < end;) {
    const T* mirrored = read_continued(signal.end(), cwt_tile, {*length_, true}, continued_,
                                       [&](std::int64_t first, auto) { return signal.at(first); });
    push({mirrored, cwt_tile});
  }
  halve();
}

// Brings each level as far as the one above it allows.
template <class T>
void VoiceReader<T>::halve() {
  for (int level = 1; level < cwt_.levels(); ++level) {
    SlidingWindow<T>& window = levels_[level];
    const std::int64_t end = levels_[level - 1].end() / 2 - std::ssize(tables_.halving);
    while (window.end() < end) {
      const std::int64_t first = window.end();
      const std::int64_t count = std::min(end - first, cwt_tile / 4);
      read_halved<T>(first, {window.extend(count), static_cast<std::size_t>(count)},
                     tables_.halving, scratch_,
                     [&](auto from, auto size) { return read_level(level - 1, from, size); });
    }
  }
}

// A last block may pass the mirrored end. What it reads there reaches no coefficient that is kept.
template <class T>
const T* VoiceReader<T>::read_level(int level, std::int64_t first, std::int64_t count) {
  const SlidingWindow<T>& window = levels_[level];
  return read_continued(first, count, {window.end()}, continued_,
                        [&](std::int64_t from, auto) { return window.at(from); });
}

template <class T>
auto VoiceReader<T>::next_tile() -> std::optional<Tile> {
  const auto reach = static_cast<std::int64_t>(cwt_.layout().reach);
  const std::int64_t ready = length_.value_or(levels_[0].end() - (for_synthesis_ ? 2 : 1) * reach);
  const Tile tile{position_, std::min(position_ + cwt_tile, ready)};
  if (length_ ? tile.end == tile.first : tile.end < tile.first + cwt_tile) return std::nullopt;
  position_ = tile.end;

  halve();
  // No block still to come, nor the mirror at the end, starts further back than the reach.
  for (int level = 0; level < cwt_.levels(); ++level) {
    levels_[level].drop_before((tile.first - reach / 2) >> level);
  }
  for (std::size_t v = 0; v < parts_.size(); ++v) {
    const Cwt::Voice& voice = cwt_.voices()[v];
    const Cwt::Group& group = cwt_.groups()[voice.group];
    const std::int64_t kept = for_synthesis_ ? group.reach() : 32 * voice.fft_step;
    for (auto& part : parts_[v]) part.drop_before((tile.first - kept) / voice.fft_step);
  }
  return tile;
}

template <class T>
void VoiceReader<T>::compute_block(std::size_t group_number) {
  const Cwt::Group& group = cwt_.groups()[group_number];
  const auto fft = [&](std::int64_t size, Split<const T> in, Split<T> out, std::int64_t trim) {
    kernels_.fft(size, tables_.twiddles.at(size).data(), in, out, trim,
                 sized(scratch_, fft_scratch(size)).data());
  };
  const std::int64_t start = blocks_[group_number]++ * group.hop() - group.margin;
  const Split<T> spectrum = split_in(spectrum_, group.size);
  T* zeros = sized(product_, group.size).data();
  std::fill_n(zeros, group.size, T{});
  fft(group.size, {read_level(group.level, start, group.size), zeros}, spectrum, 0);

  for (const std::size_t v : group.voices) {
    const Cwt::Voice& voice = cwt_.voices()[v];
    const std::int64_t size = group.in_steps(group.size, voice);
    const std::int64_t hop = group.in_steps(group.hop(), voice);
    const Split<T> product = zeros_in(product_, size);
    kernels_.multiply_add(tables_.analysis[v].values, tables_.analysis[v].first, T{1} / group.size,
                          spectrum, group.size, product, size);
    fft(size, product.swapped(), {parts_[v][1].extend(hop), parts_[v][0].extend(hop)},
        (size - hop) / 2);
  }
}

template <class T>
const T* VoiceReader<T>::read_computed(std::size_t voice, std::size_t part, std::int64_t first,
                                       std::int64_t count) {
  const SlidingWindow<T>& window = parts_[voice][part];
  while (window.end() < std::max(first + count, 1 - first)) {
    compute_block(cwt_.voices()[voice].group);
  }
  return read_continued(first, count, {.odd = part == 1}, continued_,
                        [&](std::int64_t from, auto) { return window.at(from); });
}

template <class T>
void VoiceReader<T>::interpolate(std::size_t voice, std::size_t part, int doublings,
                                 std::int64_t first, std::span<T> out) {
  const Cwt::Voice& own = cwt_.voices()[voice];
  const auto taps = tables_.interpolation(own.frequency * (own.fft_step >> (doublings - 1)));
  read_doubled(first, out, taps, [&](std::int64_t from, std::int64_t count) -> const T* {
    if (doublings == 1) return read_computed(voice, part, from, count);
    const std::span<T> coarser = sized(doubled_[doublings], count);
    interpolate(voice, part, doublings - 1, from, coarser);
    return coarser.data();
  });
}

template <class T>
const T* VoiceReader<T>::read(std::size_t voice, std::size_t part, std::int64_t first,
                              std::span<T> buffer) {
  const Cwt::Voice& own = cwt_.voices()[voice];
  if (own.step == own.fft_step) return read_computed(voice, part, first, std::ssize(buffer));
  interpolate(voice, part, std::countr_zero<std::uint64_t>(own.fft_step / own.step), first, buffer);
  return buffer.data();
}

template <class T>
void VoiceReader<T>::copy(std::size_t voice, std::size_t part, std::int64_t first,
                          std::span<T> out) {
  const T* values = read(voice, part, first, out);
  if (values != out.data()) std::copy_n(values, out.size(), out.data());
}

template <class T>
std::int64_t VoiceReader<T>::computed(std::size_t voice) const {
  const Cwt::Voice& own = cwt_.voices()[voice];
  return own.step == own.fft_step ? parts_[voice][0].end() : 0;
}

template class VoiceReader<double>;
template class VoiceReader<float>;

}  // namespace wavebank
