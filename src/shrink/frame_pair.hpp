#pragma once

#include <cstddef>
#include <span>

#include "base/buffer.hpp"
#include "engine/cwt/kernels.hpp"
#include "engine/cwt/tables.hpp"
#include "shrink/loops.hpp"

namespace wavebank {

inline constexpr std::size_t smallest_fft = 64;

// The engine's complex FFT for one size, a power of two, with its working memory.
template <class T>
class InPlaceFft {
 public:
  explicit InPlaceFft(std::size_t size)
      : size_(size), twiddles_(fft_twiddles<T>(size)), scratch_(fft_scratch(size)) {}

  // With the parts swapped it is the inverse, times the size.
  void forward(T* re, T* im) {
    cwt_kernels(T()).fft(size_, twiddles_.data(), {re, im}, {re, im}, 0, scratch_.data());
  }

 private:
  std::size_t size_;
  Buffer<T> twiddles_;
  Buffer<T> scratch_;
};

// Two real frames of one size, which share a complex Fourier transform.
template <class T>
class FramePair {
 public:
  explicit FramePair(std::size_t size) : re_(size + 1), im_(size + 1) {}

  PairSpectrum<T> spectrum() { return {re_.data(), im_.data(), re_.size() - 1}; }

  // Takes the spectrum of the frames at `a` and `b`, each multiplied by the window.
  void analyze(InPlaceFft<T>& fft, std::span<const T> window, const T* a, const T* b) {
    shrink_loops<T>().multiply(a, window.data(), window.size(), re_.data());
    shrink_loops<T>().multiply(b, window.data(), window.size(), im_.data());
    fft.forward(re_.data(), im_.data());
    re_.back() = re_.front();
    im_.back() = im_.front();
  }

  // Turns the spectrum back into frames, which are too large by a factor of their size, and adds
  // them to `a` and `b` through the window.
  void add_frames(InPlaceFft<T>& fft, std::span<const T> window, T* a, T* b) {
    fft.forward(im_.data(), re_.data());
    shrink_loops<T>().multiply_add(re_.data(), window.data(), window.size(), a);
    shrink_loops<T>().multiply_add(im_.data(), window.data(), window.size(), b);
  }

 private:
  Buffer<T> re_;
  Buffer<T> im_;
};

}  // namespace wavebank
