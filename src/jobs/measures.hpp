#pragma once

#include <span>

#include "base/names.hpp"

namespace wavebank {

enum class Measure { energy, share, mean, rms, peak, kurtosis, entropy };

inline constexpr Names<Measure, 7> measure_names{
    {"energy", "share", "mean", "rms", "peak", "kurtosis", "entropy"}};

// The statistics of values that arrive in blocks. Each block is scaled by a power of two and summed
// about its own mean, and blocks are merged in extended precision, so neither a large offset nor a
// large or small scale costs accuracy.
class Statistics {
 public:
  // The entropy takes a logarithm of every value, so it is gathered only if asked for.
  void add(std::span<const double> values, bool with_entropy);

  double mean() const { return static_cast<double>(mean_); }
  double rms() const;
  double peak() const { return peak_; }
  // The fourth central moment over the square of the second, or NaN if all values are the same.
  double kurtosis() const;
  // -sum p ln p, where p is a value's share of the sum of squares; 0 if all values are 0.
  double entropy() const;

 private:
  void merge(const Statistics& other);

  long double count_ = 0;
  long double mean_ = 0;
  long double second_ = 0;  // these three are sums of powers of the distance from the mean
  long double third_ = 0;
  long double fourth_ = 0;
  long double squares_ = 0;
  long double square_logs_ = 0;  // the sum of x^2 ln x^2
  double peak_ = 0;
};

}  // namespace wavebank
