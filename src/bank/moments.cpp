#include "bank/moments.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>

namespace wavebank {
namespace {

constexpr std::ptrdiff_t most_moments = 128;

Extended inner_product(const Polynomial& a, const Polynomial& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), Extended{0});
}

}  // namespace

MomentBasis::MomentBasis(const Filter& filter)
    : length_(filter.size()), support_(support(filter)) {}

// The three-term recurrence drifts at high degrees, so each is made orthogonal to all before it.
Filter MomentBasis::next() {
  Polynomial values(support_.size(), 1);
  if (!earlier_.empty()) {
    for (std::ptrdiff_t m = 0; m < support_.size(); ++m) {
      values[m] = earlier_.back()[m] * (2 * m + 1 - support_.size());
    }
  }
  for (const Polynomial& other : std::views::reverse(earlier_)) {
    const Extended overlap = inner_product(values, other);
    for (std::size_t m = 0; m < values.size(); ++m) values[m] -= overlap * other[m];
  }
  const Extended norm = std::sqrt(inner_product(values, values));
  for (Extended& value : values) value /= norm;
  earlier_.push_back(values);
  return delayed({values.begin(), values.end()}, support_.begin, length_);
}

std::vector<double> small_moments(const Filter& filter, double limit) {
  const std::ptrdiff_t most =
      std::clamp<std::ptrdiff_t>(support(filter).size(), 1, most_moments + 1);
  MomentBasis basis(filter);
  std::vector<double> sizes;
  do {
    sizes.push_back(std::abs(dot(filter, basis.next())));
  } while (sizes.back() <= limit && std::ssize(sizes) < most);
  return sizes;
}

// No fixed threshold works: the first true moment of coif17 is smaller than the noise in many
// published tables. So the vanishing moments end where the sizes rise most steeply.
int vanishing_moments(const Filter& filter, double noise, double limit) {
  const double norm = std::sqrt(dot(filter, filter));
  const std::vector<double> sizes = small_moments(filter, limit * norm);
  double level = noise * norm;
  double steepest = 0;
  int count = 0;
  for (int order = 0; order < std::ssize(sizes); ++order) {
    if (sizes[order] > steepest * level) {
      steepest = sizes[order] / level;
      count = order;
    }
    level = std::max(level, sizes[order]);
  }
  return count;
}

}  // namespace wavebank
