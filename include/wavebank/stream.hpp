#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>

#include <wavebank/transform.hpp>

namespace wavebank {

/// A forward transform fed block by block, in memory that does not grow with the signal. The
/// coefficients are those of Transform::forward, bit for bit.
template <SampleType T>
class Analyzer {
 public:
  /// Takes the coefficients of a band from index `first` on. They come in order, with one
  /// exception: in the two periodic modes the first few need the end of the signal, and
  /// so come last.
  using Receive =
      std::function<void(std::size_t band, std::uint64_t first, std::span<const T> coefficients)>;

  Analyzer(const Transform& transform, Receive receive);
  Analyzer(Analyzer&&) noexcept;
  Analyzer& operator=(Analyzer&&) noexcept;
  ~Analyzer();

  /// After an exception from `receive`, the object can only be assigned to or destroyed.
  void push(std::span<const T> samples);
  /// Ends the signal and delivers the rest. The next push starts a new signal.
  void finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// An inverse transform that gives any stretch of the signal, asking only for the coefficients that
/// reach it. The samples are those of Transform::inverse, bit for bit.
template <SampleType T>
class Synthesizer {
 public:
  /// Fills `coefficients` with those of a band from index `first` on.
  using Fetch =
      std::function<void(std::size_t band, std::uint64_t first, std::span<T> coefficients)>;

  Synthesizer(const Transform& transform, std::uint64_t signal_length, Fetch fetch);
  Synthesizer(Synthesizer&&) noexcept;
  Synthesizer& operator=(Synthesizer&&) noexcept;
  ~Synthesizer();

  /// Fills `samples` with the signal from index `first` on.
  void read(std::uint64_t first, std::span<T> samples);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace wavebank
