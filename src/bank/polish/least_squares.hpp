#pragma once

#include <vector>

namespace wavebank {

// The x that minimises |A x - b|^2 + |damping x|^2, A given by its columns. With a small damping
// that is the shortest of the best solutions, also where the columns depend on each other.
std::vector<double> damped_least_squares(const std::vector<std::vector<double>>& columns,
                                         const std::vector<double>& target, double damping);

}  // namespace wavebank
