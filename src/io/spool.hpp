#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "io/file.hpp"

namespace wavebank {

// Runs of samples that grow side by side in one unlinked temporary file: the place for whatever
// must be seen whole before it can be used. Reading is safe from several threads.
class Spool {
 public:
  explicit Spool(std::size_t runs);

  void write(std::size_t run, std::uint64_t first, std::span<const double> samples);
  void read(std::size_t run, std::uint64_t first, std::span<double> samples) const;

 private:
  File file_;
  std::uint64_t reserved_ = 0;
  // For each run, the offsets of its extents. Each extent is twice the one before, so the list
  // stays short, and what is not written stays a hole in the file.
  std::vector<std::vector<std::uint64_t>> extents_;
};

}  // namespace wavebank
