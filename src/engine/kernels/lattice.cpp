#include "engine/kernels/lattice.hpp"

#include <cmath>
#include <limits>

namespace wavebank {
namespace {

// Output j at index i is the sum of matrix[p][2j + k] times input k at index i + p.
using PolyphaseMatrix = std::vector<std::array<long double, 4>>;

// Divides out the first rotation and its delay. The rotation is the one that best clears what a
// matrix of one block less cannot hold: the last block's first column, and the first's second.
double take_rotation(PolyphaseMatrix& matrix) {
  const auto first = matrix.front();
  const auto last = matrix.back();
  const auto a = static_cast<double>(
      (first[0] * first[1] + first[2] * first[3] - last[0] * last[1] - last[2] * last[3]) /
      (first[0] * first[0] + first[2] * first[2] + last[1] * last[1] + last[3] * last[3]));
  const long double gain = 1 + 1.0L * a * a;
  for (std::size_t p = 0; p + 1 < matrix.size(); ++p) {
    for (const std::size_t row : {0, 2}) {
      matrix[p][row] = (matrix[p][row] + a * matrix[p][row + 1]) / gain;
      matrix[p][row + 1] = (matrix[p + 1][row + 1] - a * matrix[p + 1][row]) / gain;
    }
  }
  matrix.pop_back();
  return a;
}

// The sum of the differences between the lattice's own taps and those that were asked for.
long double tap_error(const Lattice& lattice, const PolyphaseMatrix& blocks) {
  PolyphaseMatrix matrix{{lattice.mix[0], lattice.mix[1], lattice.mix[2], lattice.mix[3]}};
  for (std::size_t stage = lattice.rotations.size(); stage-- > 0;) {
    const double a = lattice.rotations[stage];
    matrix.push_back({});
    for (std::size_t p = matrix.size(); p-- > 0;) {
      for (const std::size_t row : {0, 2}) {
        const long double u = matrix[p][row];
        const long double v = p > 0 ? matrix[p - 1][row + 1] : 0;
        matrix[p][row] = u - a * v;
        matrix[p][row + 1] = v + a * u;
      }
    }
  }
  long double error = 0;
  for (std::size_t p = 0; p < blocks.size(); ++p) {
    for (std::size_t i = 0; i < 4; ++i) error += std::abs(matrix[p][i] - blocks[p][i]);
  }
  return error;
}

// `places` says where the four entries of the first block stand among the taps.
std::optional<Lattice> lattice_of(std::span<const double> taps, std::array<std::size_t, 4> places) {
  // The rotations are not normalised, so values grow by up to this factor until the last step.
  constexpr double most_growth = 1e12;
  constexpr double rounding = 2 * std::numeric_limits<double>::epsilon();
  PolyphaseMatrix blocks(taps.size() / 4);
  if (blocks.size() <= Lattice::fewest_rotations || blocks.size() > Lattice::most_rotations + 1)
    return std::nullopt;
  long double size = 0;
  for (std::size_t p = 0; p < blocks.size(); ++p) {
    for (std::size_t i = 0; i < 4; ++i) {
      blocks[p][i] = taps[places[i] + 2 * p];
      size += std::abs(blocks[p][i]);
    }
  }
  PolyphaseMatrix matrix = blocks;
  Lattice lattice;
  double growth = 1;
  while (matrix.size() > 1) {
    growth *= std::hypot(1, lattice.rotations.emplace_back(take_rotation(matrix)));
  }
  for (std::size_t i = 0; i < 4; ++i) lattice.mix[i] = static_cast<double>(matrix[0][i]);
  if (growth <= most_growth && tap_error(lattice, blocks) <= rounding * size) return lattice;
  return std::nullopt;
}

}  // namespace

std::optional<Lattice> analysis_lattice(std::span<const double> taps) {
  const std::size_t high = taps.size() / 2;
  return lattice_of(taps, {0, 1, high, high + 1});
}

std::optional<Lattice> synthesis_lattice(std::span<const double> taps) {
  const std::size_t high = taps.size() / 2;
  return lattice_of(taps, {1, high + 1, 0, high});
}

}  // namespace wavebank
