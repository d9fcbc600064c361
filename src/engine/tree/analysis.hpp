#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/buffer.hpp"
#include "engine/tree/extender.hpp"
#include "engine/tree/tree.hpp"

namespace wavebank {

// The forward transform of one channel. Samples flow down the tree a cache-sized tile at a time,
// and each step keeps only the two ends of its input.
template <class T>
class TreeAnalysis final : public Analysis<T> {
 public:
  // The tree must outlive this.
  explicit TreeAnalysis(const Tree& tree);

  void push(std::span<const T> samples, CoefficientSink<T>& sink) override;
  void finish(CoefficientSink<T>& sink) override;

 private:
  // The state of one node. Indices count that node's input and output. Where the transform wraps,
  // the first few inputs depend on the end of the signal, and so arrive after all the others.
  struct Step {
    // Returns where to store input from index `first`: the next in order, or those first few.
    T* place(std::int64_t first, std::int64_t count);

    Geometry geometry;
    std::int64_t begin = 0;         // the input arrives in order from here
    std::int64_t end = 0;           // and has come up to here
    std::int64_t first_output = 0;  // the output leaves in order from here
    std::int64_t next_output = 0;   // and has left up to here
    std::int64_t overhang = 0;      // if extended once: how far its bands go past the signal's end
    Buffer<T> head;                 // the input up to begin + span
    Buffer<T> tail;                 // the input before `end`: at least a span of it
  };

  void start(std::size_t node, std::int64_t begin);
  void feed(std::span<const T> samples, CoefficientSink<T>& sink);
  void absorb(std::size_t node, CoefficientSink<T>& sink);
  void emit_interior(std::size_t node, const T* input_end, CoefficientSink<T>& sink);
  void emit_edge(std::size_t node, std::int64_t length, std::int64_t first, std::int64_t count,
                 CoefficientSink<T>& sink);
  void emit(std::size_t node, const T* x, const Geometry& geometry, std::int64_t first,
            std::int64_t count, CoefficientSink<T>& sink);
  void end(std::size_t node, CoefficientSink<T>& sink);

  const Tree* tree_;
  std::vector<Step> steps_;
  std::optional<Extender<T>> extender_;  // if the signal is extended once
  std::int64_t length_ = 0;
  Buffer<T> scratch_;
};

}  // namespace wavebank
