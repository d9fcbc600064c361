#pragma once

#include <vector>

#include "bank/diagnose/diagnosis.hpp"
#include "bank/draft.hpp"

namespace wavebank {

// The error bound of a bank whose taps are rounded to two or three decimals. A bank within it is
// taken to be nearly right.
inline constexpr double coarse_rounding_error = 0.05;

// A bank with some supposed faults repaired, and which they were.
struct Repaired {
  Draft draft;
  std::vector<Finding> findings;
};

// Tests hypotheses about a broken bank, and keeps the one whose repair brings it nearest to
// reconstructing up to a constant gain. Of equally good ones it keeps the first.
class RepairSearch {
 public:
  RepairSearch(const Draft& broken, double tolerance);

  const Draft& broken() const { return broken_; }
  // The broken bank with no findings, until some repair is a great improvement.
  const Repaired& best() const { return best_; }

  // Whether no repair can beat the best one, or the budget of about a second is spent.
  bool done() const;
  // Counts that many passes over the taps against the budget.
  void spend(int passes) { passes_left_ -= passes; }

  void test(Repaired candidate);

 private:
  Draft broken_;
  Repaired best_;
  double tolerance_;
  double broken_error_;
  double best_error_;
  double best_implausibility_ = 0;
  int passes_left_;
};

// Whole filters that are negated, reversed, exchanged, shifted or scaled.
void test_filter_mistakes(RepairSearch& search);

// Taps that lost their sign, or one that was mistyped.
void test_tap_mistakes(RepairSearch& search);

}  // namespace wavebank
