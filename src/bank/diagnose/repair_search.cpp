#include "bank/diagnose/repair_search.hpp"

#include <algorithm>
#include <utility>

#include "bank/properties.hpp"

namespace wavebank {
namespace {

// Among thousands of hypotheses some help a little by chance. The true one cuts the error by this
// factor at least, and leaves no more than coarse rounding would.
constexpr double telling_improvement = 20;
constexpr double coarse_rounding_error = 0.05;

// Several mends may give exact banks, such as one with the highpass first. Zero for the kind that
// people mean: a positive gain, and lowpass filters that stop the highest frequency.
double oddness(const Draft& draft, double gain) {
  const auto leak = [](const Filter& lowpass) {
    const double highest = magnitude_at(lowpass, 0.5);
    return highest / (highest + magnitude_at(lowpass, 0));
  };
  return leak(draft.analysis.front()) + leak(draft.synthesis.front()) + (gain < 0 ? 0.1 : 0);
}

constexpr double negligible_oddness = 0.01;

}  // namespace

MendSearch::MendSearch(const Draft& broken, double tolerance)
    : broken_(broken),
      best_{broken},
      tolerance_(std::clamp(tolerance, 1e-13, coarse_rounding_error)),
      broken_error_(likeness(broken).error),
      best_error_(broken_error_),
      passes_left_(static_cast<int>(std::clamp(3e8 / transfer_cost(broken), 40.0, 2e4))) {}

bool MendSearch::done() const {
  return passes_left_ <= 0 || (best_error_ <= tolerance_ && best_oddness_ < negligible_oddness);
}

void MendSearch::test(Mended candidate) {
  if (done()) return;
  spend(1);
  const Likeness like = likeness(candidate.draft);
  const bool fits = like.error <= tolerance_ || (like.error <= coarse_rounding_error &&
                                                 telling_improvement * like.error <= broken_error_);
  if (!fits) return;

  const double error = std::max(like.error, tolerance_);
  const double odd = oddness(candidate.draft, like.gain);
  const bool better =
      best_.findings.empty() || telling_improvement * error < best_error_ ||
      (error < telling_improvement * best_error_ && odd < best_oddness_ - negligible_oddness);
  if (!better) return;
  best_ = std::move(candidate);
  best_error_ = error;
  best_oddness_ = odd;
}

}  // namespace wavebank
