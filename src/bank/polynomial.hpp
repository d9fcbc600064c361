#pragma once

#include <cstddef>
#include <vector>

#include <wavebank/bank.hpp>

namespace wavebank {

// Proofs use a type wider than the taps, so that their own rounding does not hide that of the taps.
using Extended = long double;

// Coefficients of 1, z^-1, z^-2, ...
using Polynomial = std::vector<Extended>;

// A decimation of 1 stands for the undecimated transforms. They use the filters of a bank that is
// scaled for decimation by 2, and halve its output.
inline constexpr std::size_t undecimated = 1;
constexpr double output_scale(std::size_t decimation) {
  return decimation == undecimated ? 0.5 : 1;
}

// What one level of analysis and synthesis does to a signal, with decimation by M and
// W = exp(-2 pi i / M): Y(z) = T(z) X(z) + the sum of A_l(z) X(z W^l) for l = 1 .. M - 1.
struct Transfer {
  // The impulse response through the analysis taps whose index is r modulo M, for each r. A bank
  // reconstructs when all M of them are the same pure delay.
  std::vector<Polynomial> phases;
  Polynomial distortion;  // T(z) = 1/M sum_k G_k(z) H_k(z), which is the mean of the phases

  // The sum of the absolute coefficients of each A_l(z) = 1/M sum_k G_k(z) H_k(z W^l).
  std::vector<Extended> alias_terms() const;
  Extended alias() const;  // their total
};

// The filters are causal, of any lengths.
Transfer transfer(const std::vector<Filter>& analysis, const std::vector<Filter>& synthesis,
                  std::size_t decimation = 2);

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

double tap_sum(const Filter& filter);

double largest_tap(const Filter& filter);

std::size_t longest(const std::vector<Filter>& filters);

// H(z) z^-delay in `length` taps. Taps that fall outside are dropped.
Filter delayed(const Filter& filter, std::ptrdiff_t delay, std::size_t length);

Filter reversed(const Filter& filter);

// Neither this nor `alternated` gives negative zeros, which would show in files.
Filter scaled(Filter filter, double factor);

// H(-z): every other tap negated, from the second on.
Filter alternated(Filter filter);

}  // namespace wavebank
