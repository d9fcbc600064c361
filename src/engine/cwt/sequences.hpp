#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "base/buffer.hpp"
#include "engine/cwt/kernels.hpp"

// Ways to read a stretch of an endless sequence. A source is called as source(first, count), and
// returns a pointer to those values, or null if the whole sequence is zero.
namespace wavebank {

// How many samples the continuous transform works on at once: four blocks of its fastest voices.
inline constexpr std::int64_t cwt_tile = 6144;

constexpr std::int64_t floor_mod(std::int64_t value, std::int64_t period) {
  return (value % period + period) % period;
}

// The newest values of a sequence.
template <class T>
class SlidingWindow {
 public:
  std::int64_t first() const { return first_; }
  std::int64_t end() const { return first_ + std::ssize(values_); }
  const T* at(std::int64_t index) const { return values_.data() + (index - first_); }

  void restart(std::int64_t index) {
    values_.clear();
    first_ = needed_ = index;
  }

  // Lets the values before this index go, when room is next needed.
  void drop_before(std::int64_t index) { needed_ = index; }

  // Returns where to store `count` more values.
  T* extend(std::int64_t count) {
    if (values_.size() + count > values_.capacity()) {
      const std::int64_t stale = std::clamp(needed_, first_, end()) - first_;
      const std::int64_t aligned = stale - stale % static_cast<std::int64_t>(fft_lanes);
      values_.erase(values_.begin(), values_.begin() + aligned);
      first_ += aligned;
      // With room to spare, so that what stays is seldom moved.
      const std::size_t wanted = values_.size() + count;
      if (wanted + values_.size() / 2 > values_.capacity())
        values_.reserve(wanted + values_.size());
    }
    values_.resize(values_.size() + count);
    return values_.data() + values_.size() - count;
  }

 private:
  Buffer<T> values_;
  std::int64_t first_ = 0;
  std::int64_t needed_ = 0;
};

template <class T>
std::span<T> sized(Buffer<T>& buffer, std::int64_t count) {
  if (std::ssize(buffer) < count) buffer.resize(count);
  return {buffer.data(), static_cast<std::size_t>(count)};
}

// How a finite sequence goes on. Before its start it is always mirrored.
struct Continuation {
  static constexpr std::int64_t endless = std::int64_t{1} << 61;

  std::int64_t length = endless;
  bool mirrored_end = false;  // or else zeros follow
  bool odd = false;           // a mirror changes its sign, as that of an imaginary part
};

// Reads a stretch of a continued sequence. The result is in `buffer` if it passes an end.
template <class T, class Source>
const T* read_continued(std::int64_t first, std::int64_t count, const Continuation& how,
                        Buffer<T>& buffer, const Source& source) {
  const std::int64_t end = first + count;
  if (first >= 0 && end <= how.length) return source(first, count);
  const std::int64_t last = how.length - 1;
  const std::int64_t from = std::clamp<std::int64_t>(
      how.mirrored_end ? std::min(first, 2 * last - end + 1) : first, 0, last);
  const T* values = source(from, std::min(how.length, std::max(end, 1 - first)) - from);
  if (values == nullptr) return nullptr;

  const std::span<T> out = sized(buffer, count);
  const std::int64_t period = std::max<std::int64_t>(2 * last, 1);
  for (std::int64_t i = first, run = 0; i < end; i += run) {
    // Where i falls in the period, which runs up the sequence and then down again.
    const std::int64_t place = how.mirrored_end ? floor_mod(i, period) : i;
    const std::int64_t mirror = place < 0 ? -place : period - place;
    T* to = &out[i - first];
    if (place >= 0 && place <= last) {
      run = std::min(end - i, how.length - place);
      std::copy_n(values + (place - from), run, to);
    } else if (mirror > last || (place > last && !how.mirrored_end)) {
      run = place < 0 ? std::min(end - i, mirror - last) : end - i;
      std::fill_n(to, run, T{});
    } else {
      run = std::min(end - i, mirror);
      const T sign = how.odd ? -1 : 1;
      for (std::int64_t k = 0; k < run; ++k) to[k] = sign * values[mirror - from - k];
    }
  }
  return out.data();
}

// Reads a sequence at twice the rate of its source. Returns false if that is zero.
template <class T, class Source>
bool read_doubled(std::int64_t first, std::span<T> out, std::span<const T> taps,
                  const Source& source) {
  const std::int64_t before = std::ssize(taps) - 1;
  const std::int64_t pairs = ((first + std::ssize(out) + 1) >> 1) - (first >> 1);
  const T* x = source((first >> 1) - before, pairs + 2 * before + 1);
  if (x == nullptr) return false;
  x += before;
  const auto interpolate = cwt_kernels(T{}).interpolate;
  if (first % 2 != 0) {
    std::array<T, 2> pair;
    interpolate(x++, 1, taps, pair.data());
    out.front() = pair[1];
    out = out.subspan(1);
  }
  interpolate(x, out.size() / 2, taps, out.data());
  if (out.size() % 2 != 0) out.back() = x[out.size() / 2];
  return true;
}

// Reads a sequence at half the rate of its source. Returns false if that is zero.
template <class T, class Source>
bool read_halved(std::int64_t first, std::span<T> out, std::span<const T> taps, Buffer<T>& scratch,
                 const Source& source) {
  const std::int64_t before = 2 * std::ssize(taps) - 1;
  const T* x = source(2 * first - before, 2 * (std::ssize(out) + before) - 1);
  if (x == nullptr) return false;
  cwt_kernels(T{}).decimate(x + before, out.size(), taps, out.data(),
                            sized(scratch, 2 * (std::ssize(out) + std::ssize(taps))).data());
  return true;
}

// A complex array in a buffer.
template <class T>
Split<T> split_in(Buffer<T>& buffer, std::int64_t size) {
  const std::size_t apart = staggered(size + floor_mod(-size, fft_lanes));
  T* start = sized(buffer, 2 * apart).data();
  return {start, start + apart};
}

}  // namespace wavebank
