#pragma once

#include <cstddef>
#include <vector>

#include "bank/polynomial.hpp"

namespace wavebank {

// Orthonormal polynomials of rising degree, sampled on the support of a filter. A filter has p
// vanishing moments when it is orthogonal to the first p. Unlike the powers m^p, they keep that
// test meaningful at order 38: a product with one of them is a distance in units of taps.
class MomentBasis {
 public:
  explicit MomentBasis(const Filter& filter);

  // The next polynomial, as long as the filter. There are as many as its support has taps.
  Filter next();

 private:
  std::size_t length_;
  Support support_;
  std::vector<Polynomial> earlier_;
};

// The sizes of the moments that are at most `limit`, followed by one more: the first that is above
// it, or the last that can be computed.
std::vector<double> small_moments(const Filter& filter, double limit);

// The moments that vanish in taps that are uncertain by `noise`. None that is counted is above
// `limit`. Both are relative to the norm of the filter.
int vanishing_moments(const Filter& filter, double noise, double limit);

}  // namespace wavebank
