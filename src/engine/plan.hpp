#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "engine/band_layout.hpp"

// What every transform offers to the jobs that run it. T is double or float.
namespace wavebank {

template <class T>
class CoefficientSink {
 public:
  virtual ~CoefficientSink() = default;
  // Returns where to store `count` coefficients of a band from index `first`. They are stored
  // before the next call for that band.
  virtual T* place(std::size_t band, std::uint64_t first, std::size_t count) = 0;
};

template <class T>
class CoefficientSource {
 public:
  virtual ~CoefficientSource() = default;
  // Returns as many coefficients of a band from index `first` as `buffer` holds, either copied
  // there or where they already are. Null stands for a band that is all zero.
  virtual const T* fetch(std::size_t band, std::uint64_t first, std::span<T> buffer) = 0;
  // True promises that the bands from `first` to `last` are all zero, so none need be fetched.
  virtual bool are_zero(std::size_t /*first*/, std::size_t /*last*/) const { return false; }
};

// The forward transform of one channel. Each band comes out in order, except where the transform
// wraps: its first few coefficients then need the end of the signal, and finish() delivers them
// last. So no transform needs to seek, or to know the length in advance.
template <class T>
class Analysis {
 public:
  virtual ~Analysis() = default;
  virtual void push(std::span<const T> samples, CoefficientSink<T>& sink) = 0;
  // After the last push, delivers a part of what the transform has held back, and returns false
  // when nothing was left. Calling it is optional: it spares finish() a large delivery.
  virtual bool drain(CoefficientSink<T>& /*sink*/) { return false; }
  virtual void finish(CoefficientSink<T>& sink) = 0;
};

// The inverse transform of one channel. It keeps no samples between calls, so stretches of the
// signal can be rebuilt in any order, and for any channel.
template <class T>
class Synthesis {
 public:
  virtual ~Synthesis() = default;
  virtual void render(std::uint64_t first, std::span<T> samples, CoefficientSource<T>& source) = 0;
};

// A transform that is set up once, and then shared by all channels and threads. It must outlive
// what it makes. The unnamed argument picks the precision.
class Plan {
 public:
  virtual ~Plan() = default;

  const BandLayout& layout() const { return layout_; }
  virtual std::unique_ptr<Analysis<double>> analysis(double) const = 0;
  virtual std::unique_ptr<Analysis<float>> analysis(float) const = 0;
  // The length is 0 while it is unknown.
  virtual std::unique_ptr<Synthesis<double>> synthesis(double, std::uint64_t length) const = 0;
  virtual std::unique_ptr<Synthesis<float>> synthesis(float, std::uint64_t length) const = 0;
  // The fewest samples worth rendering at once, so that the overlaps do not dominate.
  virtual std::size_t least_render() const = 0;

 protected:
  BandLayout layout_;
};

}  // namespace wavebank
