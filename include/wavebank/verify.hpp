#pragma once

#include <wavebank/bank.hpp>

namespace wavebank {

/// How far a bank is from perfect reconstruction. One level of analysis and synthesis gives
/// Y(z) = T(z) X(z) + A(z) X(-z), where T(z) should be z^-(L-1) and A(z) should be 0.
struct Verification {
  /// Whether `error_bound` is within the tolerance.
  bool pass = false;
  /// `distortion` + `alias`. No signal within [-1, 1] comes back from one level with a larger
  /// error, apart from rounding in the transform.
  double error_bound = 0;
  /// The sum of the absolute coefficients of T(z) - z^-(L-1).
  double distortion = 0;
  /// The sum of the absolute coefficients of A(z).
  double alias = 0;
};

inline constexpr double default_tolerance = 1e-10;

/// Proves or refutes perfect reconstruction from the taps alone, in extended precision.
Verification verify(const Bank& bank, double tolerance = default_tolerance);

}  // namespace wavebank
