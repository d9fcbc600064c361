#include "engine/analysis.hpp"

#include <algorithm>
#include <array>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "engine/boundary.hpp"
#include "engine/kernels/kernels.hpp"

namespace wavebank {

// Where each channel of a node writes a run of output: into the sink, or on to the next step.
template <class T>
class Analysis<T>::Outputs {
 public:
  Outputs(Analysis& analysis, std::size_t node, std::int64_t first, std::int64_t count,
          CoefficientSink<T>& sink)
      : node_(analysis.tree_->nodes()[node]), taps_(analysis.tree_->template taps<T>(node_)) {
    for (std::size_t k = 0; k < node_.outputs.size(); ++k) {
      const Tree::Link link = node_.outputs[k];
      Buffer<T>& onward = analysis.steps_[node].onward[k];
      onward.resize(link.is_band ? 0 : count);
      next_[k] = link.is_band && count > 0 ? sink.place(link.index, first, count) : onward.data();
    }
  }

  // Appends the `count` outputs whose first window starts at `x`.
  void filter(const T* x, std::int64_t count, const Geometry& geometry) {
    const Filters<T> filters{taps_.analysis.data(), node_.outputs.size(),
                             static_cast<std::size_t>(geometry.taps)};
    if (geometry.stride == 2) {
      kernels().steps<T>().analyze(x, count, filters, next_.data());
    } else {
      kernels().steps<T>().analyze_dilated(x, count, filters, geometry.dilation, next_.data());
    }
    for (std::size_t k = 0; k < filters.channels; ++k) next_[k] += count;
  }

 private:
  const Tree::Node& node_;
  const Taps<T>& taps_;
  std::array<T*, limits::bank_channels> next_;
};

template <class T>
Analysis<T>::Analysis(const Tree& tree) : tree_(&tree), steps_(tree.nodes().size()) {
  for (const Tree::Link root : tree.roots()) start(root.index, 0);
}

template <class T>
void Analysis<T>::start(std::size_t node, std::int64_t begin) {
  const Tree::Node& description = tree_->nodes()[node];
  Step& step = steps_[node];
  step.geometry = tree_->geometry(description.level);
  step.begin = step.end = begin;
  step.first_output = tree_->forward_wraps() ? step.geometry.first_output_from(begin) : 0;
  step.next_output = step.first_output;
  step.onward.resize(description.outputs.size());
  for (const Tree::Link link : description.outputs) {
    if (!link.is_band) start(link.index, step.first_output);
  }
}

template <class T>
void Analysis<T>::push(std::span<const T> samples, CoefficientSink<T>& sink) {
  length_ += samples.size();
  while (!samples.empty()) {
    const auto tile = samples.first(std::min(samples.size(), tile_samples<T>));
    for (const Tree::Link root : tree_->roots()) feed(root.index, tile, sink);
    samples = samples.subspan(tile.size());
  }
}

template <class T>
void Analysis<T>::finish(CoefficientSink<T>& sink) {
  if (length_ == 0) fail("the signal has no samples; a transform needs at least one");
  for (const Tree::Link root : tree_->roots()) end(root.index, {}, sink);
}

// Nothing comes out until the head is full: that is enough input to extend it to the left.
template <class T>
void Analysis<T>::feed(std::size_t node, std::span<const T> input, CoefficientSink<T>& sink) {
  Step& step = steps_[node];
  const std::int64_t head_end = step.begin + step.geometry.span();
  if (step.end < head_end) {
    const auto part = input.first(std::min<std::size_t>(input.size(), head_end - step.end));
    step.head.resize(step.end);
    step.head.insert(step.head.end(), part.begin(), part.end());
    step.tail.insert(step.tail.end(), part.begin(), part.end());
    step.end += part.size();
    input = input.subspan(part.size());
    if (step.end < head_end) return;
    if (!tree_->forward_wraps()) {
      step.next_output = step.geometry.first_output_from(0);
      emit_edge(node, step.end, 0, step.next_output, sink);
      pass_on(node, sink);
    }
  }
  feed_interior(node, input, sink);
}

// Windows that straddle old and new input are read from the tail, and the rest where they lie.
template <class T>
void Analysis<T>::feed_interior(std::size_t node, std::span<const T> input,
                                CoefficientSink<T>& sink) {
  Step& step = steps_[node];
  const Geometry& geometry = step.geometry;
  const std::int64_t span = geometry.span();
  const std::int64_t size = std::ssize(input);
  const std::int64_t input_start = step.end;
  const std::int64_t tail_start = step.end - std::ssize(step.tail);
  const auto outputs_before = [&](std::int64_t end) {
    return std::max(step.next_output, geometry.first_output_from(end - span + 1));
  };

  const std::int64_t joined = size > 4 * span ? span : size;
  step.tail.insert(step.tail.end(), input.begin(), input.begin() + joined);
  step.end += size;
  const std::int64_t first = step.next_output;
  const std::int64_t middle = outputs_before(input_start + joined);
  const std::int64_t last = outputs_before(step.end);

  Outputs outputs(*this, node, first, last - first, sink);
  if (middle > first) {
    outputs.filter(&step.tail[geometry.window_start(first) - tail_start], middle - first, geometry);
  }
  if (last > middle) {
    outputs.filter(&input[geometry.window_start(middle) - input_start], last - middle, geometry);
  }
  step.next_output = last;

  if (joined < size) {
    step.tail.assign(input.end() - span, input.end());
  } else if (std::ssize(step.tail) > span + span / 2) {  // seldom, since a span can be long
    step.tail.erase(step.tail.begin(), step.tail.end() - span);
  }
  pass_on(node, sink);
}

template <class T>
void Analysis<T>::end(std::size_t node, std::span<const T> wrapped_head, CoefficientSink<T>& sink) {
  const Tree::Node& description = tree_->nodes()[node];
  Step& step = steps_[node];
  const std::int64_t length = tree_->length_after(description.level - 1, length_);
  const std::int64_t outputs = tree_->length_after(description.level, length_);
  step.head.resize(std::max(step.head.size(), wrapped_head.size()));
  std::ranges::copy(wrapped_head, step.head.begin());

  if (outputs > step.next_output) {
    emit_edge(node, length, step.next_output, outputs - step.next_output, sink);
    pass_on(node, sink);
  }
  emit_edge(node, length, 0, std::min(step.first_output, outputs), sink);
  for (std::size_t k = 0; k < description.outputs.size(); ++k) {
    if (!description.outputs[k].is_band) end(description.outputs[k].index, step.onward[k], sink);
  }
}

// Outputs whose windows leave an input of `length` samples: the same kernel, on an extended copy.
template <class T>
void Analysis<T>::emit_edge(std::size_t node, std::int64_t length, std::int64_t first,
                            std::int64_t count, CoefficientSink<T>& sink) {
  Outputs outputs(*this, node, first, count, sink);
  if (count == 0) return;
  const Step& step = steps_[node];
  const Geometry geometry = step.geometry.around(length);
  const auto sample = [&](std::int64_t i) {
    return i < std::ssize(step.head) ? step.head[i] : step.tail[step.tail.size() - (length - i)];
  };
  window_.resize(geometry.stride * (count - 1) + geometry.span());
  std::int64_t index = geometry.window_start(first);
  for (T& value : window_) value = extended<T>(tree_->mode(), sample, length, index++);
  outputs.filter(window_.data(), count, geometry);
}

template <class T>
void Analysis<T>::pass_on(std::size_t node, CoefficientSink<T>& sink) {
  const auto& links = tree_->nodes()[node].outputs;
  for (std::size_t k = 0; k < links.size(); ++k) {
    if (!steps_[node].onward[k].empty()) feed(links[k].index, steps_[node].onward[k], sink);
  }
}

template class Analysis<double>;
template class Analysis<float>;

}  // namespace wavebank
