// The even and the odd taps of the lowpass, and the complement, are a vector of polynomials that
// has norm 1 all around the unit circle. Such a vector is a constant one after a chain of lossless
// delays. The same chain turns two constant vectors orthogonal to that one into the highpasses.

#include "bank/design/tight_frame.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <ranges>
#include <utility>
#include <vector>

#include <Eigen/Geometry>

#include "bank/design/design.hpp"
#include "bank/design/spectral_factor.hpp"

namespace wavebank {
namespace {

using Triple = Eigen::Matrix<Extended, 3, 1>;
using TriplePolynomial = std::vector<Triple>;

// The direction that holds all of the last coefficient and none of the first. Those two are
// orthogonal but for rounding, so this is the leading eigenvector of last last' - first first',
// which trusts the larger of them more.
Triple delayed_direction(const Triple& first, const Triple& last) {
  const Extended mean = (first.squaredNorm() + last.squaredNorm()) / 2;
  const Extended overlap = first.dot(last);
  const Extended weight = mean + std::sqrt(std::max<Extended>(mean * mean - overlap * overlap, 0));
  const Triple direction = weight * last - overlap * first;
  return direction.isZero(0) ? first.unitOrthogonal() : direction.normalized();
}

// Takes the delays out of the vector until it is constant, and returns their directions in turn.
std::vector<Triple> remove_delays(TriplePolynomial& vector) {
  std::vector<Triple> directions;
  for (; vector.size() > 1; vector.pop_back()) {
    const Triple direction = delayed_direction(vector.front(), vector.back());
    for (std::size_t j = 0; j + 1 < vector.size(); ++j) {
      vector[j] += direction * direction.dot(vector[j + 1] - vector[j]);
    }
    directions.push_back(direction);
  }
  return directions;
}

Polynomial highpass_from(const Triple& constant, const std::vector<Triple>& directions) {
  TriplePolynomial vector{constant};
  for (const Triple& direction : std::views::reverse(directions)) {
    vector.emplace_back(0, 0, 0);
    for (std::size_t j = vector.size(); j-- > 0;) {
      const Extended earlier = j > 0 ? direction.dot(vector[j - 1]) : 0;
      vector[j] += direction * (earlier - direction.dot(vector[j]));
    }
  }
  Polynomial taps;
  for (const Triple& pair : std::views::reverse(vector))
    taps.insert(taps.end(), {pair[1], pair[0]});
  return taps;
}

// Any rotation of the two highpasses is as tight. As in Selesnick's tables, this one makes the
// second end a tap earlier, and both end with a negative tap.
std::array<Filter, 2> in_standard_rotation(const Polynomial& a, const Polynomial& b) {
  const Extended angle = std::atan2(-b.back(), -a.back());
  std::array<Filter, 2> pair;
  for (std::size_t m = 0; m < a.size(); ++m) {
    pair[0].push_back(static_cast<double>(std::cos(angle) * a[m] + std::sin(angle) * b[m]));
    pair[1].push_back(static_cast<double>(std::cos(angle) * b[m] - std::sin(angle) * a[m]));
  }
  pair[1].back() = 0;
  pair[1] = scaled(pair[1], pair[1][a.size() - 2] > 0 ? -1 : 1);
  return pair;
}

Extended binomial_coefficient(int n, int k) {
  Extended value = 1;
  for (int j = 1; j <= k; ++j) value = value * (n - k + j) / j;
  return value;
}

}  // namespace

Bank tight_frame(Polynomial lowpass, const Polynomial& complement) {
  const bool odd = lowpass.size() % 2 == 1;
  if (odd) lowpass.insert(lowpass.begin(), 0);
  TriplePolynomial vector;
  for (std::size_t j = complement.size(); j-- > 0;) {
    vector.emplace_back(lowpass[2 * j + 1], lowpass[2 * j], complement[j]);
  }
  const std::vector<Triple> directions = remove_delays(vector);
  const Triple across = vector[0].unitOrthogonal();
  auto [h1, h2] =
      in_standard_rotation(highpass_from(across, directions),
                           highpass_from(vector[0].cross(across).normalized(), directions));
  // Tightness makes these zero along with the lowpass's first tap, but for rounding.
  for (Filter* highpass : {&h1, &h2}) {
    if (odd && std::abs(highpass->front()) < 1e-17) highpass->front() = 0;
  }
  return Bank::from_analysis({{lowpass.begin(), lowpass.end()}, h1, h2});
}

// With y = sin^2(w/2), both spectra are sums of positive terms, so they keep their digits.
Bank double_density_bank(int lowpass_zeros, int moments) {
  const auto lowpass_power = [&](Extended cosine) {
    Extended sum = 0;
    for (int j = moments; j-- > 0;) {
      sum = sum * (1 - cosine) / 2 + binomial_coefficient(lowpass_zeros - 1 + j, j);
    }
    return std::ldexp(2 * sum, -2 * lowpass_zeros);
  };
  // The complement runs at half the rate, so this cosine is that of 2 w.
  const auto complement_power = [&](Extended cosine) {
    const Extended y = (1 - std::sqrt((1 + cosine) / 2)) / 2;
    Extended sum = 0;
    for (int j = moments; j < lowpass_zeros; ++j) {
      sum += binomial_coefficient(lowpass_zeros + moments - 1, j) * std::pow(y, j - moments) *
             std::pow(1 - y, lowpass_zeros - 1 - j);
    }
    return std::ldexp(sum, -4 * moments);
  };
  const std::size_t taps = lowpass_zeros + moments;
  const Polynomial at_minus_one(lowpass_zeros, std::numbers::pi_v<Extended>);
  return tight_frame(
      spectral_factor({lowpass_power, at_minus_one}, taps).value(),
      spectral_factor({complement_power, Polynomial(moments)}, (taps + 1) / 2).value());
}

}  // namespace wavebank
