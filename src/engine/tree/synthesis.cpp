#include "engine/tree/synthesis.hpp"

#include <algorithm>
#include <array>
#include <type_traits>

#include "base/limits.hpp"
#include "engine/boundary.hpp"

namespace wavebank {
namespace {

// The kernel makes samples in pairs, of which a stretch may start or end with one half. `position`
// counts from the first sample that the terms can make.
template <class T>
void upsample(std::span<const Term<T>> terms, const Taps<T>& bank, std::size_t taps,
              std::size_t position, std::span<T> y) {
  const auto synthesize = [&](std::size_t first, std::size_t pairs, T* to) {
    if constexpr (std::is_same_v<T, double>) {
      const auto by_lattice = kernels().lattices.synthesize;
      if (bank.synthesis_lattice && terms.size() == 2 && by_lattice != nullptr) {
        return by_lattice(terms[0].coefficients + first, terms[1].coefficients + first, pairs,
                          *bank.synthesis_lattice, to);
      }
    }
    kernels().steps<T>().synthesize(terms, taps, first, pairs, to);
  };
  std::array<T, 2> pair;
  if (position % 2 == 1 && !y.empty()) {
    synthesize(position++ / 2, 1, pair.data());
    y.front() = pair[1];
    y = y.subspan(1);
  }
  if (y.size() > 1) synthesize(position / 2, y.size() / 2, y.data());
  if (y.size() % 2 == 1) {
    synthesize((position + y.size()) / 2, 1, pair.data());
    y.back() = pair[0];
  }
}

}  // namespace

template <class T>
TreeSynthesis<T>::TreeSynthesis(const Tree& tree, std::uint64_t signal_length, std::size_t tile)
    : tree_(&tree), tile_(std::max(tile, tree.least_render())), buffers_(tree.levels() + 1) {
  for (int level = 0; level <= tree.levels(); ++level) {
    lengths_.push_back(tree.length_after(level, std::max<std::uint64_t>(signal_length, 1)));
  }
}

template <class T>
void TreeSynthesis<T>::render(std::uint64_t first, std::span<T> samples,
                              CoefficientSource<T>& source) {
  source_ = &source;
  while (!samples.empty()) {
    const auto tile = samples.first(std::min(samples.size(), tile_));
    bool filled = false;
    for (const Tree::Link root : tree_->roots()) {
      addend_.resize(filled ? tile.size() : 0);
      const T* part = values(root, 0, first, filled ? std::span<T>(addend_) : tile);
      if (part == nullptr) continue;
      if (filled) {
        for (std::size_t i = 0; i < tile.size(); ++i) tile[i] += part[i];
      } else if (part != tile.data()) {
        std::copy_n(part, tile.size(), tile.begin());
      }
      filled = true;
    }
    if (!filled) std::ranges::fill(tile, 0);
    samples = samples.subspan(tile.size());
    first += tile.size();
  }
}

template <class T>
const T* TreeSynthesis<T>::values(Tree::Link link, int level, std::int64_t first,
                                  std::span<T> buffer) {
  const std::int64_t length = lengths_[level];
  const std::int64_t count = std::ssize(buffer);
  if (!tree_->layout().inverse_wraps || (first >= 0 && first + count <= length)) {
    return link.is_band ? source_->fetch(link.index, first, buffer)
                        : rebuild(tree_->nodes()[link.index], first, buffer);
  }
  const auto turn = buffer.first(std::min(count, length));
  first = wrapped(first, length);
  const T* found = link.is_band ? band_around(link.index, length, first, turn)
                                : rebuild(tree_->nodes()[link.index], first, turn);
  for (std::int64_t i = length; found != nullptr && i < count; ++i) buffer[i] = buffer[i - length];
  return found;
}

template <class T>
const T* TreeSynthesis<T>::band_around(std::size_t band, std::int64_t length, std::int64_t first,
                                       std::span<T> buffer) {
  for (std::span<T> rest = buffer; !rest.empty(); first = 0) {
    const auto part = rest.first(std::min(std::ssize(rest), length - first));
    const T* found = source_->fetch(band, first, part);
    if (found == nullptr) return nullptr;
    if (found != part.data()) std::copy_n(found, part.size(), part.begin());
    rest = rest.subspan(part.size());
  }
  return buffer.data();
}

// Sample n is the sum of c_k[i] g_k[m] over all stride * i + dilation * m = n + lead.
template <class T>
const T* TreeSynthesis<T>::rebuild(const Tree::Node& node, std::int64_t first,
                                   std::span<T> buffer) {
  if (source_->are_zero(node.first_band, node.last_band)) return nullptr;
  const std::int64_t length = lengths_[node.level - 1];
  Geometry geometry = tree_->geometry(node.level);
  if (tree_->layout().inverse_wraps) geometry = geometry.around(length);
  const std::int64_t count = std::ssize(buffer);
  // Periodization lengthened an odd input by one sample. A stretch that runs past the end of the
  // input and on from its start must skip that sample.
  const bool skips = tree_->mode() == Mode::periodization && length % 2 == 1;
  const std::int64_t before_end = skips ? std::min(count, length - first) : count;
  const std::int64_t start = first + geometry.lead;
  const std::int64_t last = start + count - (before_end < count ? 0 : 1);
  const auto coarse = [&](std::int64_t index) { return geometry.stride == 2 ? index / 2 : index; };
  const std::int64_t from = coarse(start) - coarse(geometry.span() - 1);

  const Taps<T>& bank = tree_->template taps<T>(node);
  std::array<Term<T>, limits::bank_channels> terms;
  std::size_t present = 0;
  auto& buffers = buffers_[node.level];
  buffers.resize(node.outputs.size());
  for (std::size_t k = 0; k < buffers.size(); ++k) {
    buffers[k].resize(coarse(last) + 1 - from);
    if (const T* found = values(node.outputs[k], node.level, from, buffers[k])) {
      terms[present++] = {found, &bank.synthesis[k * geometry.taps]};
    }
  }
  if (present == 0) return nullptr;

  const std::span<const Term<T>> sum(terms.data(), present);
  if (geometry.stride == 1) {
    kernels().steps<T>().synthesize_dilated(sum, geometry.taps, geometry.dilation, count,
                                            buffer.data());
  } else {
    upsample(sum, bank, geometry.taps, start % 2, buffer.first(before_end));
    upsample(sum, bank, geometry.taps, start % 2 + before_end + 1, buffer.subspan(before_end));
  }
  return buffer.data();
}

template class TreeSynthesis<double>;
template class TreeSynthesis<float>;

}  // namespace wavebank
