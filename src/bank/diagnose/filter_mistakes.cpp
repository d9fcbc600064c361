#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include <fmt/core.h>

#include "bank/diagnose/gain.hpp"
#include "bank/diagnose/repair_search.hpp"
#include "bank/polish/least_squares.hpp"
#include "base/words.hpp"

namespace wavebank {
namespace {

struct Mistake {
  Finding finding;
  std::function<void(Draft&)> repair;
};

std::string move_text(std::ptrdiff_t samples) {
  return fmt::format("{} {}", counted(std::abs(samples), "sample"),
                     samples > 0 ? "later" : "earlier");
}

// Filters are causal, so one moves earlier by the others of its side moving later.
void move_filter(Draft& draft, std::size_t moved, std::ptrdiff_t samples) {
  const std::size_t first = moved - moved % draft.channels();
  for (std::size_t i = first; i < first + draft.channels(); ++i) {
    if ((i == moved) == (samples > 0)) draft[i].insert(draft[i].begin(), std::abs(samples), 0.0);
  }
}

std::vector<Transfer> channel_transfers(const Draft& draft) {
  std::vector<Transfer> terms;
  terms.reserve(draft.channels());
  for (std::size_t k = 0; k < draft.channels(); ++k) {
    terms.push_back(transfer({draft.analysis[k]}, {draft.synthesis[k]}, draft.decimation));
  }
  return terms;
}

Finding sign_finding(std::size_t channel) {
  return {fmt::format("channel {} has the wrong sign", channel),
          fmt::format("negate every tap of synthesis filter {}", channel)};
}

void add_sign_mistakes(const Draft& broken, std::vector<Mistake>& mistakes) {
  for (std::size_t k = broken.channels(); k-- > 0;) {
    mistakes.push_back({sign_finding(k), [k](Draft& draft) {
                          draft.synthesis[k] = scaled(draft.synthesis[k], -1);
                        }});
  }
}

// T(z) is as it should be, but the channel keeps the samples that it should drop.
void add_step_mistakes(const Draft& broken, std::vector<Mistake>& mistakes) {
  for (std::size_t k = broken.channels(); k-- > 0;) {
    const std::ptrdiff_t samples =
        support(broken.analysis[k]).begin > support(broken.synthesis[k]).begin ? -1 : 1;
    mistakes.push_back(
        {{fmt::format("channel {} is a sample out of step, so the alias term does not cancel", k),
          fmt::format("move analysis filter {0} by {1} and synthesis filter {0} by {2}", k,
                      move_text(samples), move_text(-samples))},
         [k, samples](Draft& draft) {
           move_filter(draft, k, samples);
           move_filter(draft, k + draft.channels(), -samples);
         }});
  }
}

// Each channel's own part of T(z) peaks at its delay.
void add_delay_mistakes(const Draft& broken, std::vector<Mistake>& mistakes) {
  std::vector<std::ptrdiff_t> delays;
  for (const Transfer& terms : channel_transfers(broken)) {
    delays.push_back(peak_index(terms.distortion));
  }
  for (std::size_t i = broken.size(); i-- > 0;) {
    const std::size_t k = i % broken.channels();
    const std::ptrdiff_t samples = delays[k == 0 ? 1 : 0] - delays[k];
    if (samples == 0) continue;
    mistakes.push_back({{fmt::format("channel {} has the wrong delay, {} out of step", k,
                                     counted(std::abs(samples), "sample")),
                         fmt::format("move {} by {}", filter_name(broken, i), move_text(samples))},
                        [i, samples](Draft& draft) { move_filter(draft, i, samples); }});
  }
}

void add_reversal_mistakes(const Draft& broken, std::vector<Mistake>& mistakes) {
  mistakes.push_back({{"the synthesis filters are not reversed in time",
                       "reverse the order of the taps in each of them"},
                      [](Draft& draft) {
                        for (Filter& filter : draft.synthesis) std::ranges::reverse(filter);
                      }});
  for (std::size_t i = broken.size(); i-- > 0;) {
    mistakes.push_back({{fmt::format("{} is reversed in time", filter_name(broken, i)),
                         "reverse the order of its taps"},
                        [i](Draft& draft) { std::ranges::reverse(draft[i]); }});
  }
}

void add_swap_mistakes(const Draft& broken, std::vector<Mistake>& mistakes) {
  for (std::size_t b = broken.size(); b-- > 0;) {
    for (std::size_t a = b - b % broken.channels(); a < b; ++a) {
      const bool lowpass = a % broken.channels() == 0;
      mistakes.push_back(
          {{fmt::format("{} are swapped on one side",
                        lowpass ? "lowpass and highpass" : "two highpass filters"),
            fmt::format("exchange {} and {}", filter_name(broken, a), filter_name(broken, b))},
           [a, b](Draft& draft) { draft[a].swap(draft[b]); }});
    }
  }
}

// The ways to misapply the recipe that makes a highpass from a lowpass.
void add_recipe_mistakes(const Draft& broken, std::vector<Mistake>& mistakes) {
  for (std::size_t k = 1; k < broken.channels(); ++k) {
    mistakes.push_back({{fmt::format("both filters of channel {} are reversed in time", k),
                         "reverse the order of their taps"},
                        [k](Draft& draft) {
                          std::ranges::reverse(draft.analysis[k]);
                          std::ranges::reverse(draft.synthesis[k]);
                        }});
    mistakes.push_back({{fmt::format("the two filters of channel {} are swapped", k),
                         fmt::format("exchange analysis filter {0} and synthesis filter {0}", k)},
                        [k](Draft& draft) { draft.analysis[k].swap(draft.synthesis[k]); }});
    mistakes.push_back({{fmt::format("the signs of channel {} were not alternated", k),
                         "negate the first, third, fifth... tap of its analysis filter, and the "
                         "second, fourth, sixth... of its synthesis filter"},
                        [k](Draft& draft) {
                          draft.analysis[k] = scaled(alternated(draft.analysis[k]), -1);
                          draft.synthesis[k] = alternated(draft.synthesis[k]);
                        }});
  }
}

// The factor for each channel that brings the sum of all nearest to a pure delay.
std::vector<double> fitted_channel_factors(const Draft& draft) {
  const std::size_t size = longest(draft.analysis) + longest(draft.synthesis);
  Polynomial envelope(size);
  std::vector<std::vector<double>> columns;
  for (const Transfer& terms : channel_transfers(draft)) {
    std::vector<double>& column = columns.emplace_back(draft.decimation * size);
    for (std::size_t n = 0; n < terms.distortion.size(); ++n) {
      envelope[n] += std::abs(terms.distortion[n]);
      for (std::size_t r = 0; r < draft.decimation; ++r) {
        column[draft.decimation * n + r] = static_cast<double>(terms.phases[r][n]);
      }
    }
  }
  const std::size_t delay = peak_index(envelope);
  std::vector<double> target(draft.decimation * size);
  std::fill_n(target.begin() + draft.decimation * delay, draft.decimation, 1);
  return damped_least_squares(columns, target, 1e-10 * static_cast<double>(envelope[delay]));
}

// Gives each channel a gain of its own, on top of what was repaired so far.
void test_channel_gains(Repaired repaired, RepairSearch& search) {
  if (search.done()) return;
  search.spend(2);
  const std::vector<double> factors = fitted_channel_factors(repaired.draft);
  if (!std::ranges::all_of(factors, [](double factor) { return std::isnormal(factor); })) return;
  const Draft before = repaired.draft;
  Draft fitted = before;
  for (std::size_t k = 0; k < factors.size(); ++k) {
    fitted.synthesis[k] = scaled(before.synthesis[k], factors[k]);
  }
  const double error = fit_delay(fitted).error;
  for (std::size_t k = 0; k < factors.size(); ++k) {
    const double gain = conventional_gain(before, 1 / factors[k], error);
    if (gain == 1) continue;
    repaired.draft.synthesis[k] = scaled(before.synthesis[k], 1 / gain);
    repaired.findings.push_back(gain == -1 ? sign_finding(k) : gain_finding(before, gain, k));
  }
  search.test(std::move(repaired));
}

}  // namespace

void test_filter_mistakes(RepairSearch& search) {
  const Draft& broken = search.broken();
  // Reversing a symmetric filter only negates or moves it, so those simpler mistakes come first.
  std::vector<Mistake> mistakes;
  for (const auto add : {add_sign_mistakes, add_step_mistakes, add_delay_mistakes,
                         add_reversal_mistakes, add_swap_mistakes, add_recipe_mistakes}) {
    add(broken, mistakes);
  }
  const auto repaired = [&](const Mistake& mistake) {
    Repaired result{broken, {mistake.finding}};
    mistake.repair(result.draft);
    return result;
  };
  for (const Mistake& mistake : mistakes) search.test(repaired(mistake));
  test_channel_gains({broken}, search);
  for (const Mistake& mistake : mistakes) test_channel_gains(repaired(mistake), search);
}

}  // namespace wavebank
