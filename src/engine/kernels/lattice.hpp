#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace wavebank {

// A two-channel orthogonal bank of L taps as a chain of L / 2 - 1 rotations, which takes L + 2
// multiplications for a pair of outputs where the direct sums take 2L. Each rotation a turns two
// sequences (u, v) into (u + a v, v - a u), and then delays u by one. The last step mixes the two.
struct Lattice {
  static constexpr std::size_t fewest_rotations = 7;  // with fewer, the gain is under 1.3 times
  static constexpr std::size_t most_rotations = 23;

  std::vector<double> rotations;
  std::array<double, 4> mix;  // row after row
};

// Both take the two filters as the direct kernels do: each reversed, one after the other. They give
// nothing unless a lattice has these taps to rounding, and is long enough to be the faster form.
std::optional<Lattice> analysis_lattice(std::span<const double> taps);
std::optional<Lattice> synthesis_lattice(std::span<const double> taps);

}  // namespace wavebank
