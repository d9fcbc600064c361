#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <numeric>
#include <span>

namespace wavebank {

// Combines term(x) over the values, starting from 0. It works in several independent lanes, which
// the compiler can vectorise, and in one fixed order.
template <class Term, class Combine = std::plus<>>
double reduce_in_lanes(std::span<const double> values, Term term, Combine combine = {}) {
  std::array<double, 8> lanes{};
  std::size_t i = 0;
  for (; i + lanes.size() <= values.size(); i += lanes.size()) {
    for (std::size_t k = 0; k < lanes.size(); ++k) {
      lanes[k] = combine(lanes[k], term(values[i + k]));
    }
  }
  double result = std::accumulate(lanes.begin(), lanes.end(), 0.0, combine);
  for (; i < values.size(); ++i) result = combine(result, term(values[i]));
  return result;
}

}  // namespace wavebank
