#include "bank/polynomial.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>

namespace wavebank {

// The alias terms are the DFT of the phases. Subtracting phase 0 first changes none of them, and
// keeps the rounding of the DFT small beside the differences that it measures.
std::vector<Extended> Transfer::alias_terms() const {
  const std::size_t count = phases.size();
  std::vector<std::complex<Extended>> roots(count);
  for (std::size_t r = 0; r < count; ++r) {
    roots[r] = std::polar(Extended{1}, 2 * std::numbers::pi_v<Extended> * r / count);
  }
  std::vector<Extended> terms(count - 1);
  for (std::size_t l = 1; l < count; ++l) {
    for (std::size_t n = 0; n < distortion.size(); ++n) {
      std::complex<Extended> sum;
      for (std::size_t r = 1; r < count; ++r) {
        sum += roots[l * r % count] * (phases[r][n] - phases[0][n]);
      }
      terms[l - 1] += std::sqrt(sum.real() * sum.real() + sum.imag() * sum.imag()) / count;
    }
  }
  return terms;
}

Extended Transfer::alias() const { return absolute_sum(alias_terms()); }

Transfer transfer(const std::vector<Filter>& analysis, const std::vector<Filter>& synthesis,
                  std::size_t decimation) {
  const std::size_t size = longest(analysis) + longest(synthesis) - 1;
  Transfer result{std::vector(decimation, Polynomial(size)), Polynomial(size)};
  for (std::size_t n = 0; n < size; ++n) {
    for (std::size_t k = 0; k < analysis.size(); ++k) {
      const Filter& h = analysis[k];
      const Filter& g = synthesis[k];
      const std::size_t first = n < g.size() ? 0 : n + 1 - g.size();
      const std::size_t end = std::min(n + 1, h.size());
      for (std::size_t start = first; start < first + decimation; ++start) {
        Extended sum = 0;
        for (std::size_t m = start; m < end; m += decimation) sum += Extended{h[m]} * g[n - m];
        result.phases[start % decimation][n] += sum * output_scale(decimation);
      }
    }
    for (const Polynomial& phase : result.phases) result.distortion[n] += phase[n];
    result.distortion[n] /= decimation;
  }
  return result;
}

Extended absolute_sum(const Polynomial& polynomial) {
  Extended sum = 0;
  for (const Extended coefficient : polynomial) sum += std::abs(coefficient);
  return sum;
}

std::size_t peak_index(const Polynomial& polynomial) {
  const auto magnitude = [](Extended coefficient) { return std::abs(coefficient); };
  return std::ranges::max_element(polynomial, {}, magnitude) - polynomial.begin();
}

Support support(const Filter& filter) {
  Support taps{0, std::ssize(filter)};
  while (taps.end > 0 && filter[taps.end - 1] == 0) --taps.end;
  while (taps.begin < taps.end && filter[taps.begin] == 0) ++taps.begin;
  return taps;
}

Filter trimmed(const Filter& filter) {
  const Support taps = support(filter);
  return {filter.begin() + taps.begin, filter.begin() + taps.end};
}

double dot(const Filter& a, const Filter& b) {
  Extended sum = 0;
  for (std::size_t m = 0; m < a.size(); ++m) sum += Extended{a[m]} * b[m];
  return static_cast<double>(sum);
}

double tap_distance(const Filter& a, const Filter& b) {
  double largest = 0;
  for (std::size_t m = 0; m < a.size(); ++m) largest = std::max(largest, std::abs(a[m] - b[m]));
  return largest;
}

double tap_sum(const Filter& filter) {
  return static_cast<double>(std::accumulate(filter.begin(), filter.end(), Extended{0}));
}

double largest_tap(const Filter& filter) { return tap_distance(filter, Filter(filter.size())); }

std::size_t longest(const std::vector<Filter>& filters) {
  return std::ranges::max_element(filters, {}, &Filter::size)->size();
}

Filter delayed(const Filter& filter, std::ptrdiff_t delay, std::size_t length) {
  Filter result(length);
  for (std::ptrdiff_t m = 0; m < std::ssize(filter); ++m) {
    if (m + delay >= 0 && m + delay < std::ssize(result)) result[m + delay] = filter[m];
  }
  return result;
}

Filter reversed(const Filter& filter) { return {filter.rbegin(), filter.rend()}; }

Filter scaled(Filter filter, double factor) {
  for (double& tap : filter) tap = tap * factor + 0.0;
  return filter;
}

Filter alternated(Filter filter) {
  for (std::size_t m = 1; m < filter.size(); m += 2) filter[m] = 0.0 - filter[m];
  return filter;
}

}  // namespace wavebank
