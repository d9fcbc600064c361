#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace wavebank {

// Counts magnitudes in bins at most 0.4% wide, so that the quantiles of any number of them take
// little memory. It spans 2^-96 to 2^32, and counts what lies beyond at those ends.
class Histogram {
 public:
  struct Bin {
    double low;
    double high;
    std::uint64_t count;
  };

  void add(double magnitude);

  std::uint64_t count() const { return count_; }
  // The bins that are not empty, from the lowest.
  std::vector<Bin> bins() const;
  // The magnitude that has `rank` others below it; 0 if there are not that many.
  double at_rank(std::uint64_t rank) const;
  double median() const { return (at_rank((count_ - 1) / 2) + at_rank(count_ / 2)) / 2; }

 private:
  std::array<std::vector<std::uint64_t>, 128> octaves_;  // each empty until it is needed
  std::uint64_t count_ = 0;
};

}  // namespace wavebank
