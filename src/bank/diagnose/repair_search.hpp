#pragma once

#include <vector>

#include "bank/diagnose/diagnosis.hpp"
#include "bank/diagnose/draft.hpp"

namespace wavebank {

// A bank with some supposed faults put right, and which they were.
struct Mended {
  Draft draft;
  std::vector<Finding> findings;
};

// Tests hypotheses about a broken bank, and keeps the one whose mend brings it nearest to
// reconstructing up to a constant gain. Of equally good ones it keeps the first.
class MendSearch {
 public:
  MendSearch(const Draft& broken, double tolerance);

  const Draft& broken() const { return broken_; }
  // The broken bank with no findings, until some mend is a great improvement.
  const Mended& best() const { return best_; }

  // Whether the best cannot be bettered, or the budget of about a second's arithmetic is spent.
  bool done() const;
  // Counts that many passes over the taps against the budget.
  void spend(int passes) { passes_left_ -= passes; }

  void test(Mended candidate);

 private:
  Draft broken_;
  Mended best_;
  double tolerance_;
  double broken_error_;
  double best_error_;
  double best_oddness_ = 0;
  int passes_left_;
};

// Whole filters that are negated, reversed, exchanged, shifted or scaled.
void test_filter_slips(MendSearch& search);

// Taps that lost their sign, or one that was mistyped.
void test_tap_slips(MendSearch& search);

}  // namespace wavebank
