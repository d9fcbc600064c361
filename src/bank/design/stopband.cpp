// With x = cos w, the power P(x) = |G0|^2 of an orthogonal lowpass obeys P(x) + P(-x) = 2, so its
// derivative is even: P'(x) = c (1 - x^2)^(K - 1) times the product of (x^2 - x_i^2). The x_i are
// the extremes of the ripple. The best filter has equal ripples, each of which touches zero.

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <utility>
#include <vector>

#include "bank/design/design.hpp"
#include "bank/design/spectral_factor.hpp"
#include "bank/polish/least_squares.hpp"
#include "base/errors.hpp"

namespace wavebank {
namespace {

struct QuadraturePoint {
  Extended place;  // in (0, 1)
  Extended weight;
};

// Gauss-Legendre quadrature, which is exact for polynomials of degree below 2 * count.
std::vector<QuadraturePoint> gauss_legendre(int count) {
  constexpr int newton_steps = 8;
  std::vector<QuadraturePoint> points;
  for (int i = 0; i < count; ++i) {
    Extended x = std::cos(std::numbers::pi * (i + 0.75) / (count + 0.5));
    Extended slope = 0;
    for (int step = 0; step < newton_steps; ++step) {
      Extended value = 1;
      Extended lower = 0;
      for (int n = 1; n <= count; ++n) {
        lower = std::exchange(value, ((2 * n - 1) * x * value - (n - 1) * lower) / n);
      }
      slope = count * (x * value - lower) / (x * x - 1);
      x -= value / slope;
    }
    points.push_back({(1 + x) / 2, 1 / ((1 - x * x) * slope * slope)});
  }
  return points;
}

class Equiripple {
 public:
  // A filter with no zero at z = -1 has an extreme there, so its P' has the form of one with K = 1.
  Equiripple(int taps, double edge, int moments)
      : quadrature_(gauss_legendre(taps / 2)), flatness_(std::max(moments, 1) - 1) {
    const Extended start = -std::cos(2 * std::numbers::pi_v<Extended> * edge);
    for (int i = 0; i < taps / 2 - flatness_; ++i) {
      const Extended sine = std::sin(std::numbers::pi_v<Extended> * i / taps);
      bounds_.push_back(std::sqrt(start * start + (1 - start * start) * sine * sine));
    }
    bounds_.push_back(1);
    equalise();
    scale_ = 1 / integral(0, bounds_[1]);
  }

  // P has double zeros at -x_1, -x_3 and so on, and `moments` zeros at -1.
  PowerSpectrum spectrum(int moments) const {
    PowerSpectrum result{[this, moments](Extended x) {
      Extended value = power(x) / std::pow(2 * (1 + x), moments);
      for (std::size_t i = 1; i <= extremes(); i += 2)
        value /= 4 * (x + bounds_[i]) * (x + bounds_[i]);
      return value;
    }};
    result.zero_angles.assign(moments, std::numbers::pi_v<Extended>);
    for (std::size_t i = 1; i <= extremes(); i += 2) {
      result.zero_angles.push_back(std::acos(-bounds_[i]));
      result.zero_angles.push_back(-std::acos(-bounds_[i]));
    }
    return result;
  }

 private:
  std::size_t extremes() const { return bounds_.size() - 2; }

  // P' but for its factor c.
  Extended slope(Extended x) const {
    Extended value = std::pow((1 - x) * (1 + x), flatness_);
    for (std::size_t i = 1; i <= extremes(); ++i) value *= (x - bounds_[i]) * (x + bounds_[i]);
    return value;
  }

  Extended integral(Extended from, Extended to) const {
    Extended sum = 0;
    for (const auto& [place, weight] : quadrature_)
      sum += weight * slope(from + place * (to - from));
    return sum * (to - from);
  }

  // Integrating from the zero that ends the same slope keeps the digits of even the least values.
  Extended power(Extended x) const {
    const std::size_t passed =
        std::lower_bound(bounds_.begin() + 1, bounds_.end() - 1, -x) - (bounds_.begin() + 1);
    return scale_ * integral(-bounds_[passed | 1U], x);
  }

  // How much higher each ripple is than the next, as the logarithm of their ratio.
  std::vector<double> imbalances() const {
    std::vector<double> ratios(extremes());
    for (std::size_t j = 0; j < extremes(); ++j) {
      const Extended ratio =
          integral(bounds_[j], bounds_[j + 1]) / integral(bounds_[j + 1], bounds_[j + 2]);
      ratios[j] = static_cast<double>(std::log(std::abs(ratio)));
    }
    return ratios;
  }

  // The derivatives of the imbalances, a column per extreme. Moving the end of an interval adds
  // nothing, since P' is zero there.
  std::vector<std::vector<double>> jacobian() const {
    std::vector columns(extremes(), std::vector<double>(extremes()));
    for (std::size_t j = 0; j <= extremes(); ++j) {
      const Extended width = bounds_[j + 1] - bounds_[j];
      const Extended height = integral(bounds_[j], bounds_[j + 1]);
      for (const auto& [place, weight] : quadrature_) {
        const Extended x = bounds_[j] + place * width;
        const Extended share = weight * width * slope(x) / height;
        for (std::size_t i = 0; i < extremes(); ++i) {
          const Extended extreme = bounds_[i + 1];
          const auto change =
              static_cast<double>(share * 2 * extreme / ((extreme - x) * (extreme + x)));
          if (j < extremes()) columns[i][j] += change;
          if (j > 0) columns[i][j - 1] -= change;
        }
      }
    }
    return columns;
  }

  // Newton's method. Each step is halved until it keeps the extremes in order and reduces the
  // imbalances. When no step does, the ripples are as equal as the arithmetic allows.
  void equalise() {
    constexpr int most_steps = 200;
    constexpr int most_halvings = 20;
    std::vector<double> errors = imbalances();
    bool improved = extremes() > 0;
    for (int steps = 0; steps < most_steps && improved; ++steps) {
      const std::vector<double> step = damped_least_squares(jacobian(), errors, 0);
      const Polynomial before = bounds_;
      improved = false;
      for (int halvings = 0; halvings < most_halvings && !improved; ++halvings) {
        for (std::size_t i = 0; i < extremes(); ++i) {
          bounds_[i + 1] = before[i + 1] - std::ldexp(step[i], -halvings);
        }
        if (std::ranges::adjacent_find(bounds_, std::greater_equal()) != bounds_.end()) continue;
        const std::vector<double> remaining = imbalances();
        improved = dot(remaining, remaining) < dot(errors, errors);
        if (improved) errors = remaining;
      }
      if (!improved) bounds_ = before;
    }
  }

  std::vector<QuadraturePoint> quadrature_;
  int flatness_;        // K - 1
  Polynomial bounds_;   // of the ripples, mirrored into the passband: the edge, the x_i, and 1
  Extended scale_ = 1;  // c, which makes P(0) = 1
};

}  // namespace

Filter best_stopband_scaling(int taps, double edge, int moments) {
  // The ripples must end at a peak if there is no moment, and else at the zero at z = -1. Where
  // their number does not allow that, the best filter has one more moment than was asked for.
  if ((taps / 2 - moments) % 2 == 1) ++moments;
  // Nearer to 0.5, the extremes would crowd beyond telling apart. The attenuation is then far more
  // than doubles can hold, with this edge as with the one that was asked for.
  constexpr double highest_edge = 0.49999;
  const Equiripple ripple(taps, std::min(edge, highest_edge), moments);
  const std::optional<Polynomial> scaling = spectral_factor(ripple.spectrum(moments), taps);
  if (!scaling) fail<CheckFailed>("the ripples could not be made equal; try another --edge");
  return {scaling->begin(), scaling->end()};
}

}  // namespace wavebank
