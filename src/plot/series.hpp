#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "plot/axis.hpp"
#include "plot/svg.hpp"

namespace wavebank::plot {

// Holds any number of evenly spaced values in a few thousand bins. Each bin keeps its least and its
// greatest value, so no peak is lost. When the bins run out, neighbours merge.
class Series {
 public:
  // Value i stands at start + i * step.
  Series(double start, double step) : start_(start), step_(step) {}

  // Runs may come in any order, and several may cover one place.
  void add(std::uint64_t first, std::span<const double> values);

  Extent values() const;
  // From the first value's place to the last one's.
  Extent places() const;
  // What falls in each of `count` equal columns across the scale. A value is one step wide.
  std::vector<Extent> columns(const Scale& x, std::size_t count) const;

  // Draws a curve, or dots if the values are far apart. The dots stand on stems if zero is in view.
  void draw_samples(Svg& svg, const Scale& x, const Scale& y, const Pen& pen,
                    std::size_t detail) const;
  // Draws a line through the values, or the area that it would cover if they are many more than
  // `detail`. Either has at most 3 * detail points.
  void draw_curve(Svg& svg, const Scale& x, const Scale& y, const Pen& pen,
                  std::size_t detail) const;

 private:
  void merge_neighbours();
  Wide place(Wide index) const { return start_ + index * step_; }
  // Whether every bin holds one value.
  bool is_exact() const;
  void draw_envelope(Svg& svg, const Scale& x, const Scale& y, const Pen& pen,
                     std::size_t detail) const;

  double start_;
  double step_;
  std::uint64_t count_ = 0;
  std::uint64_t bin_size_ = 1;
  std::vector<Extent> bins_;
};

}  // namespace wavebank::plot
