#pragma once

#include <cstddef>
#include <vector>

#include <wavebank/bank.hpp>

namespace wavebank {

// Proofs are worked in a type wider than the taps, so that they show the error of the taps and not
// their own.
using Extended = long double;

// Coefficients of 1, z^-1, z^-2, ...
using Polynomial = std::vector<Extended>;

// What one level of analysis and synthesis does to a signal: Y(z) = T(z) X(z) + A(z) X(-z).
struct Transfer {
  Polynomial distortion;  // T(z) = 1/2 sum_k G_k(z) H_k(z)
  Polynomial alias;       // A(z) = 1/2 sum_k G_k(z) H_k(-z)
};

// The filters are causal, of any lengths.
Transfer transfer(const std::vector<Filter>& analysis, const std::vector<Filter>& synthesis);

Extended absolute_sum(const Polynomial& polynomial);

// The index of the coefficient of largest magnitude.
std::size_t peak_index(const Polynomial& polynomial);

// The taps from the first that is not zero up to, but not including, `end`. Empty if all are zero.
struct Support {
  std::ptrdiff_t begin = 0;
  std::ptrdiff_t end = 0;
  std::ptrdiff_t size() const { return end - begin; }
};
Support support(const Filter& filter);

// The taps of the support alone.
Filter trimmed(const Filter& filter);

double dot(const Filter& a, const Filter& b);

// The largest difference of two taps. The filters have one length, as for `dot`.
double tap_distance(const Filter& a, const Filter& b);

double largest_tap(const Filter& filter);

std::size_t longest(const std::vector<Filter>& filters);

// H(z) z^-delay in `length` taps. Taps that fall outside are dropped.
Filter delayed(const Filter& filter, std::ptrdiff_t delay, std::size_t length);

Filter reversed(const Filter& filter);

// Like `alternated`, it gives no negative zeros, which would show in files.
Filter scaled(Filter filter, double factor);

// H(-z): every other tap negated, from the second on.
Filter alternated(Filter filter);

}  // namespace wavebank
