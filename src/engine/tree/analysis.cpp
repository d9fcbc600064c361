#include "engine/tree/analysis.hpp"

#include <algorithm>
#include <array>
#include <type_traits>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "engine/boundary.hpp"
#include "engine/kernels/kernels.hpp"

namespace wavebank {

template <class T>
T* TreeAnalysis<T>::Step::place(std::int64_t first, std::int64_t count) {
  if (first < begin) {
    head.resize(std::max(std::ssize(head), count));
    return head.data();
  }
  end += count;
  tail.resize(tail.size() + count);
  return tail.data() + tail.size() - count;
}

template <class T>
TreeAnalysis<T>::TreeAnalysis(const Tree& tree) : tree_(&tree), steps_(tree.nodes().size()) {
  const std::int64_t margin = tree.extends_once() ? tree.layout().reach : 0;
  if (tree.extends_once()) extender_.emplace(tree.mode(), margin);
  for (const Tree::Link root : tree.roots()) start(root.index, -margin);
}

template <class T>
void TreeAnalysis<T>::start(std::size_t node, std::int64_t begin) {
  const Tree::Node& description = tree_->nodes()[node];
  Step& step = steps_[node];
  step.geometry = tree_->geometry(description.level);
  step.begin = step.end = begin;
  const bool pads_left = !tree_->layout().forward_wraps && !extender_;
  step.first_output = pads_left ? 0 : step.geometry.first_output_from(begin);
  if (extender_) step.overhang = tree_->length_after(description.level, 0);
  step.next_output = step.first_output;
  for (const Tree::Link link : description.outputs) {
    if (!link.is_band) start(link.index, step.first_output);
  }
}

template <class T>
void TreeAnalysis<T>::push(std::span<const T> samples, CoefficientSink<T>& sink) {
  length_ += std::ssize(samples);
  if (!extender_) return feed(samples, sink);
  extender_->push(samples, [&](std::span<const T> extended) { feed(extended, sink); });
}

// Only the windows that straddle old and new samples need a copy. The rest are read where they lie.
template <class T>
void TreeAnalysis<T>::feed(std::span<const T> samples, CoefficientSink<T>& sink) {
  for (const Tree::Link root : tree_->roots()) {
    Step& step = steps_[root.index];
    const std::size_t span = step.geometry.span();
    const std::size_t joined = std::min(span, samples.size());
    std::copy_n(samples.begin(), joined, step.place(step.end, joined));
    absorb(root.index, sink);
    for (std::size_t done = joined; done < samples.size();) {
      const std::size_t tile = std::min(samples.size() - done, tile_samples<T>);
      step.end += tile;
      done += tile;
      emit_interior(root.index, samples.data() + done, sink);
    }
    if (joined < samples.size()) step.tail.assign(samples.end() - span, samples.end());
  }
}

template <class T>
void TreeAnalysis<T>::finish(CoefficientSink<T>& sink) {
  if (length_ == 0) fail("the signal has no samples; a transform needs at least one");
  if (extender_) {
    extender_->finish([&](std::span<const T> extended) { feed(extended, sink); });
  } else {
    for (const Tree::Link root : tree_->roots()) end(root.index, sink);
  }
}

// Filters what has been added to the tail. A step that extends its own input first waits for a
// whole span of it, which is enough to extend it to the left.
template <class T>
void TreeAnalysis<T>::absorb(std::size_t node, CoefficientSink<T>& sink) {
  Step& step = steps_[node];
  const std::int64_t span = step.geometry.span();
  if (step.head.empty() && !extender_) {
    if (std::ssize(step.tail) < span) return;
    step.head.resize(step.begin + span);
    std::copy_n(step.tail.begin(), span, step.head.begin() + step.begin);
    if (!tree_->layout().forward_wraps) {
      emit_edge(node, step.end, 0, step.geometry.first_output_from(0), sink);
    }
  }
  emit_interior(node, step.tail.data() + step.tail.size(), sink);
  // Old input is dropped in bulk, since a span can be long.
  if (std::ssize(step.tail) > span + span / 2) {
    step.tail.erase(step.tail.begin(), step.tail.end() - span);
  }
}

// Emits the outputs whose windows lie within the input so far, which ends at `input_end`.
template <class T>
void TreeAnalysis<T>::emit_interior(std::size_t node, const T* input_end,
                                    CoefficientSink<T>& sink) {
  const Step& step = steps_[node];
  const Geometry& geometry = step.geometry;
  const auto emit_until = [&](std::int64_t stop) {
    const std::int64_t first = step.next_output;
    if (stop <= first) return;
    const T* x = input_end - (step.end - geometry.window_start(first));
    emit(node, x, geometry, first, stop - first, sink);
  };
  const std::int64_t ready = geometry.first_output_from(step.end - geometry.span() + 1);
  if (extender_) {  // each call of emit must lie wholly inside the bands, or wholly outside
    emit_until(std::min<std::int64_t>(ready, 0));
    emit_until(std::min(ready, length_ + step.overhang));
  }
  emit_until(ready);
}

// Emits outputs whose windows pass an end of an input of `length` samples, from an extended copy.
template <class T>
void TreeAnalysis<T>::emit_edge(std::size_t node, std::int64_t length, std::int64_t first,
                                std::int64_t count, CoefficientSink<T>& sink) {
  if (count <= 0) return;
  const Step& step = steps_[node];
  const Geometry geometry = step.geometry.around(length);
  const auto sample = [&](std::int64_t i) {
    return i < std::ssize(step.head) ? step.head[i] : step.tail[step.tail.size() - (length - i)];
  };
  scratch_.resize(geometry.stride * (count - 1) + geometry.span());
  std::int64_t index = geometry.window_start(first);
  for (T& value : scratch_) value = extended<T>(tree_->mode(), sample, length, index++);
  emit(node, scratch_.data(), geometry, first, count, sink);
}

// Filters the windows from `x` on, straight into the sink or the next step, and lets that step run.
template <class T>
void TreeAnalysis<T>::emit(std::size_t node, const T* x, const Geometry& geometry,
                           std::int64_t first, std::int64_t count, CoefficientSink<T>& sink) {
  const Tree::Node& description = tree_->nodes()[node];
  const auto& links = description.outputs;
  std::array<T*, limits::bank_channels> out;
  // Deeper levels read more of an extended signal than this level's bands keep.
  const bool discarded = extender_ && (first < 0 || first >= length_ + steps_[node].overhang);
  if (discarded) scratch_.resize(links.size() * count);
  for (std::size_t k = 0; k < links.size(); ++k) {
    if (!links[k].is_band) {
      out[k] = steps_[links[k].index].place(first, count);
    } else {
      out[k] = discarded ? &scratch_[k * count] : sink.place(links[k].index, first, count);
    }
  }
  const Taps<T>& taps = tree_->template taps<T>(description);
  const Filters<T> filters{taps.analysis.data(), links.size(),
                           static_cast<std::size_t>(geometry.taps)};
  if (taps.analysis_lattice && kernels().lattices.analyze != nullptr) {
    if constexpr (std::is_same_v<T, double>) {
      kernels().lattices.analyze(x, count, *taps.analysis_lattice, out.data());
    }
  } else if (geometry.stride == 2) {
    kernels().steps<T>().analyze(x, count, filters, out.data());
  } else {
    kernels().steps<T>().analyze_dilated(x, count, filters, geometry.dilation, out.data());
  }
  // The first outputs of a transform that wraps come last, and end() passes them on.
  if (first < steps_[node].first_output) return;
  steps_[node].next_output = first + count;
  for (const Tree::Link link : links) {
    if (!link.is_band) absorb(link.index, sink);
  }
}

template <class T>
void TreeAnalysis<T>::end(std::size_t node, CoefficientSink<T>& sink) {
  const Tree::Node& description = tree_->nodes()[node];
  const Step& step = steps_[node];
  const std::int64_t length = tree_->length_after(description.level - 1, length_);
  const std::int64_t outputs = tree_->length_after(description.level, length_);
  emit_edge(node, length, step.next_output, outputs - step.next_output, sink);
  emit_edge(node, length, 0, std::min(step.first_output, outputs), sink);
  for (const Tree::Link link : description.outputs) {
    if (!link.is_band) end(link.index, sink);
  }
}

template class TreeAnalysis<double>;
template class TreeAnalysis<float>;

}  // namespace wavebank
