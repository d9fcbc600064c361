#include "bank/diagnose/repair_search.hpp"

#include <algorithm>
#include <utility>

#include "bank/response.hpp"

namespace wavebank {
namespace {

// Among thousands of hypotheses some help a little by chance. The true one cuts the error by this
// factor at least, and leaves no more than coarse rounding would.
constexpr double significant_improvement = 20;

// The search may take about a second: this many multiplications, in a bounded number of passes.
constexpr double search_multiplications = 3e8;
constexpr double fewest_passes = 40;
constexpr double most_passes = 2e4;

// Errors below this are rounding in the proof, and do not rank one repair above another.
constexpr double least_significant_error = 1e-13;

// Several repairs may give exact banks, such as one with the highpass first. This is zero for the
// kind that people mean: a positive gain, and lowpass filters that stop the highest frequency.
double implausibility(const Draft& draft, double gain) {
  const auto leak = [](const Filter& lowpass) {
    const double highest = magnitude_at(lowpass, 0.5);
    return highest / (highest + magnitude_at(lowpass, 0));
  };
  return leak(draft.analysis.front()) + leak(draft.synthesis.front()) + (gain < 0 ? 0.1 : 0);
}

constexpr double negligible_implausibility = 0.01;

}  // namespace

RepairSearch::RepairSearch(const Draft& broken, double tolerance)
    : broken_(broken),
      best_{broken},
      tolerance_(std::clamp(tolerance, least_significant_error, coarse_rounding_error)),
      broken_error_(fit_delay(broken).error),
      best_error_(broken_error_),
      passes_left_(static_cast<int>(std::clamp(search_multiplications / transfer_cost(broken),
                                               fewest_passes, most_passes))) {}

bool RepairSearch::done() const {
  return passes_left_ <= 0 ||
         (best_error_ <= tolerance_ && best_implausibility_ < negligible_implausibility);
}

void RepairSearch::test(Repaired candidate) {
  if (done()) return;
  spend(1);
  const DelayFit fit = fit_delay(candidate.draft);
  const bool fits =
      fit.error <= tolerance_ ||
      (fit.error <= coarse_rounding_error && significant_improvement * fit.error <= broken_error_);
  if (!fits) return;

  const double error = std::max(fit.error, tolerance_);
  const double score = implausibility(candidate.draft, fit.gain);
  const bool better = best_.findings.empty() || significant_improvement * error < best_error_ ||
                      (error < significant_improvement * best_error_ &&
                       score < best_implausibility_ - negligible_implausibility);
  if (!better) return;
  best_ = std::move(candidate);
  best_error_ = error;
  best_implausibility_ = score;
}

}  // namespace wavebank
