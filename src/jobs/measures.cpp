#include "jobs/measures.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "base/reduce.hpp"

namespace wavebank {

void Statistics::add(std::span<const double> values, bool with_entropy) {
  if (values.empty()) return;
  Statistics block;
  block.count_ = values.size();
  block.peak_ = reduce_in_lanes(
      values, [](double x) { return std::abs(x); },
      [](double a, double b) { return a > b ? a : b; });
  using Limits = std::numeric_limits<double>;
  const int exponent = std::ilogb(std::clamp(block.peak_, Limits::min(), Limits::max() / 4));
  const double scale = std::ldexp(1.0, -exponent);
  const long double unit = std::ldexp(1.0, exponent);

  const double mean = reduce_in_lanes(values, [=](double x) { return x * scale; }) / values.size();
  const auto central_sum = [&](auto power) {
    return reduce_in_lanes(values, [=](double x) { return power(x * scale - mean); });
  };
  block.mean_ = unit * mean;
  block.second_ = unit * unit * central_sum([](double d) { return d * d; });
  block.third_ = unit * unit * unit * central_sum([](double d) { return d * d * d; });
  block.fourth_ = unit * unit * unit * unit * central_sum([](double d) { return d * d * (d * d); });
  block.squares_ = block.second_ + block.count_ * block.mean_ * block.mean_;
  if (with_entropy) {
    const double scaled = reduce_in_lanes(values, [=](double x) {
      const double square = (x * scale) * (x * scale);
      return square > 0 ? square * std::log(square) : 0;
    });
    block.square_logs_ =
        unit * unit * scaled + 2 * exponent * std::numbers::ln2_v<long double> * block.squares_;
  }
  merge(block);
}

// Each side's sums are moved from its own mean to the common one, by the binomial theorem.
void Statistics::merge(const Statistics& other) {
  const long double count = count_ + other.count_;
  Statistics both;
  both.count_ = count;
  both.mean_ = mean_ + (other.mean_ - mean_) * (other.count_ / count);
  both.peak_ = std::max(peak_, other.peak_);
  for (const Statistics& side : {*this, other}) {
    const long double d = side.mean_ - both.mean_;
    const long double n = side.count_;
    both.second_ += side.second_ + n * d * d;
    both.third_ += side.third_ + d * (3 * side.second_ + n * d * d);
    both.fourth_ += side.fourth_ + d * (4 * side.third_ + d * (6 * side.second_ + n * d * d));
    both.squares_ += side.squares_;
    both.square_logs_ += side.square_logs_;
  }
  *this = both;
}

double Statistics::rms() const { return static_cast<double>(std::sqrt(squares_ / count_)); }

double Statistics::kurtosis() const {
  // A spread this small beside the mean is only rounding. SciPy draws the line at the same place.
  const long double rounding = 1e-15L * mean_;
  if (second_ <= count_ * rounding * rounding) return std::numeric_limits<double>::quiet_NaN();
  return static_cast<double>(count_ * fourth_ / second_ / second_);
}

double Statistics::entropy() const {
  if (squares_ == 0) return 0;
  return std::max(static_cast<double>(std::log(squares_) - square_logs_ / squares_), 0.0);
}

}  // namespace wavebank
