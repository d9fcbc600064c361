#include "bank/response.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <functional>
#include <limits>
#include <numbers>
#include <vector>

namespace wavebank {
namespace {

using Response = std::complex<double>;
using ResponseMatrix = std::vector<std::vector<Response>>;

// Relative to a filter's peak, ripples below this are the rounding of its taps.
constexpr double response_noise = 1e-14;

// The responses of the taps whose index is r modulo `count`, each taken as a filter of its own.
std::vector<Response> polyphase_at(const Filter& filter, std::size_t count, double frequency) {
  const Response step = std::polar(1.0, -2 * std::numbers::pi * frequency);
  std::vector<Response> phases(count);
  for (std::size_t m = filter.size(); m-- > 0;) {
    phases[m % count] = phases[m % count] * step + filter[m];
  }
  return phases;
}

// One of Jacobi's rotations of a Hermitian matrix, which makes entry (p, q) zero.
void rotate_to_zero(ResponseMatrix& a, std::size_t p, std::size_t q) {
  const double size = std::abs(a[p][q]);
  const Response phase = std::conj(a[p][q]) / size;
  const double angle = std::atan(2 * size / (a[p][p] - a[q][q]).real()) / 2;
  const double c = std::cos(angle);
  const double s = std::sin(angle);
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (i == p || i == q) continue;
    const Response turned = a[i][q] * phase;
    a[i][q] = c * turned - s * a[i][p];
    a[i][p] = c * a[i][p] + s * turned;
    a[p][i] = std::conj(a[i][p]);
    a[q][i] = std::conj(a[i][q]);
  }
  a[p][p] += s / c * size;
  a[q][q] -= s / c * size;
  a[p][q] = a[q][p] = 0;
}

// The least and the greatest eigenvalue of E^H E, where E is the polyphase matrix of the analysis
// filters. For the usual decimation by 2, one rotation gives them.
std::array<double, 2> frame_eigenvalues(const Draft& draft, double frequency) {
  constexpr int most_sweeps = 12;
  const std::size_t size = draft.decimation;
  ResponseMatrix gram(size, std::vector<Response>(size));
  for (const Filter& filter : draft.analysis) {
    const std::vector<Response> phases = polyphase_at(filter, size, frequency);
    for (std::size_t p = 0; p < size; ++p) {
      for (std::size_t q = 0; q < size; ++q) gram[p][q] += std::conj(phases[p]) * phases[q];
    }
  }
  const double negligible = std::numeric_limits<double>::epsilon() * gram[0][0].real();
  bool diagonal = false;
  for (int sweep = 0; sweep < most_sweeps && !diagonal; ++sweep) {
    diagonal = true;
    for (std::size_t p = 0; p < size; ++p) {
      for (std::size_t q = p + 1; q < size; ++q) {
        if (!(std::abs(gram[p][q]) > negligible)) continue;
        rotate_to_zero(gram, p, q);
        diagonal = false;
      }
    }
  }
  std::vector<double> values(size);
  for (std::size_t p = 0; p < size; ++p) values[p] = gram[p][p].real() * output_scale(size);
  const auto [least, greatest] = std::ranges::minmax(values);
  return {least < negligible ? 0 : least, greatest};
}

// The maximum of a smooth function from `low` to 0.5: the best of a grid, then ever finer steps.
double maximum_from(double low, std::size_t points, const std::function<double(double)>& function) {
  double step = (0.5 - low) / points;
  double place = low;
  double best = function(low);
  const auto visit = [&](double frequency) {
    if (frequency < low || frequency > 0.5) return;
    if (const double value = function(frequency); value > best) {
      best = value;
      place = frequency;
    }
  };
  for (std::size_t i = points; i-- > 0;) visit(0.5 - i * step);
  for (int halvings = 0; halvings < 30; ++halvings) {
    step /= 2;
    for (const double frequency : {place - step, place + step}) visit(frequency);
  }
  return best;
}

// Enough frequencies to see every ripple that so many taps can make.
std::size_t grid_points(std::size_t taps) { return 128 + 8 * taps; }

double peak_from(double low, const Filter& filter) {
  return maximum_from(low, grid_points(filter.size()),
                      [&](double frequency) { return magnitude_at(filter, frequency); });
}

// Where the main lobe falls to the height of the highest sidelobe, if there is one.
std::optional<double> sidelobe_edge(const Filter& lowpass, double peak) {
  const std::size_t points = grid_points(lowpass.size());
  const auto at = [&](std::size_t i) { return magnitude_at(lowpass, 0.5 * i / points); };
  std::size_t end = 0;  // of the main lobe, which may have ripples above half its peak
  while (end < points && (at(end) > peak / 2 || at(end + 1) < at(end))) ++end;
  if (end == 0 || end == points) return std::nullopt;
  double high = 0.5 * end / points;
  const double sidelobe = peak_from(high, lowpass);
  if (sidelobe < response_noise * peak || sidelobe > peak / std::numbers::sqrt2)
    return std::nullopt;
  double low = 0;
  for (int halvings = 0; halvings < 40; ++halvings) {
    const double middle = (low + high) / 2;
    (magnitude_at(lowpass, middle) > sidelobe ? low : high) = middle;
  }
  return high;
}

}  // namespace

double magnitude_at(const Filter& filter, double frequency) {
  const Extended angle = 2 * std::numbers::pi_v<Extended> * frequency;
  const Extended cosine = std::cos(angle);
  const Extended sine = std::sin(angle);
  Extended re = 0;
  Extended im = 0;
  for (const double tap : filter) {
    const Extended turned = re * cosine - im * sine;
    im = re * sine + im * cosine;
    re = turned + tap;
  }
  return static_cast<double>(std::hypot(re, im));
}

std::array<double, 2> frame_bounds(const Draft& draft) {
  const std::size_t points = grid_points(longest(draft.analysis) / draft.decimation);
  return {-maximum_from(0, points, [&](double f) { return -frame_eigenvalues(draft, f)[0]; }),
          maximum_from(0, points, [&](double f) { return frame_eigenvalues(draft, f)[1]; })};
}

Stopband stopband(const Filter& lowpass, std::optional<double> edge, std::size_t decimation) {
  const double peak = peak_from(0, lowpass);
  if (!edge) edge = sidelobe_edge(lowpass, peak);
  if (!edge) edge = 0.75 / std::max<std::size_t>(decimation, 2);
  return {*edge, 20 * std::log10(peak / peak_from(*edge, lowpass))};
}

}  // namespace wavebank
