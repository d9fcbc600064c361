#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include <wavebank/transform.hpp>

#include "base/buffer.hpp"

namespace wavebank {

// Passes on a signal that arrives in pieces, with `margin` more samples before it and after it.
// The mode must not wrap around. T is double or float.
template <class T>
class Extender {
 public:
  using Receive = std::function<void(std::span<const T>)>;

  Extender(Mode mode, std::int64_t margin);

  // Nothing is passed on until there are enough samples to extend the signal to the left.
  void push(std::span<const T> samples, const Receive& receive);
  // At least one sample must have been pushed.
  void finish(const Receive& receive);

 private:
  void start(const Receive& receive);
  void extend(std::span<const T> signal, std::int64_t first, const Receive& receive) const;

  Mode mode_;
  std::int64_t margin_;
  std::size_t context_;  // how many samples the mode reads at either end
  Buffer<T> newest_;     // at least that many, or all that there have been
  bool started_ = false;
};

}  // namespace wavebank
