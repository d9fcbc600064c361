#include "shrink/shrink.hpp"

#include <cmath>

namespace wavebank {
namespace {

double shrunk(Shrink how, double threshold, double magnitude, double value) {
  if (magnitude < threshold) return 0;
  if (how == Shrink::hard || threshold == 0) return value;
  const double ratio = threshold / magnitude;
  return value * (1 - (how == Shrink::soft ? ratio : ratio * ratio));
}

}  // namespace

void shrink(Shrink how, double threshold, std::span<double> values) {
  for (double& value : values) value = shrunk(how, threshold, std::abs(value), value);
}

void shrink(Shrink how, double threshold, std::span<double> re, std::span<double> im) {
  for (std::size_t i = 0; i < re.size(); ++i) {
    const double magnitude = std::hypot(re[i], im[i]);
    re[i] = shrunk(how, threshold, magnitude, re[i]);
    im[i] = shrunk(how, threshold, magnitude, im[i]);
  }
}

}  // namespace wavebank
