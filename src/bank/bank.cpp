#include <wavebank/bank.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "bank/polynomial.hpp"
#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/words.hpp"

namespace wavebank {
namespace {

void check_taps(const Filter& filter, const std::string& name) {
  if (filter.empty()) fail("{} has no taps; give at least one", name);
  if (filter.size() > limits::taps) {
    fail("{} has {} taps; the limit is {}", name, filter.size(), limits::taps);
  }
  for (std::size_t m = 0; m < filter.size(); ++m) {
    if (!std::isfinite(filter[m]))
      fail("tap {} of {} is {}; taps must be finite", m, name, filter[m]);
  }
}

void check_side(const std::vector<Filter>& filters, std::string_view side) {
  if (filters.size() < 2) {
    fail("{} has {}; a bank needs a lowpass and at least one highpass", side,
         counted(filters.size(), "filter"));
  }
  if (filters.size() > limits::bank_channels) {
    fail("{} has {} filters; the limit is {}", side, filters.size(), limits::bank_channels);
  }
  for (std::size_t k = 0; k < filters.size(); ++k) {
    check_taps(filters[k], fmt::format("{} filter {}", side, k));
  }
}

std::size_t rounded_up_to_even(std::size_t length) { return length + length % 2; }

// Zeros to put in front of the filters: analysis_zeros[k] for h_k, and the rest of `delay` for g_k.
// While analysis_zeros are all even or all odd, that delays T(z) and A(z) and changes nothing else.
struct Padding {
  std::size_t length = 0;
  std::ptrdiff_t delay = 0;
  std::vector<std::ptrdiff_t> analysis_zeros;

  std::ptrdiff_t imbalance(std::ptrdiff_t zeros) const { return std::abs(2 * zeros - delay); }
  std::ptrdiff_t imbalance() const {
    std::ptrdiff_t sum = 0;
    for (const std::ptrdiff_t zeros : analysis_zeros) sum += imbalance(zeros);
    return sum;
  }
};

// Shares the delay between analysis and synthesis as evenly as the length allows.
std::optional<Padding> padding_of_parity(const std::vector<Filter>& analysis,
                                         const std::vector<Filter>& synthesis, Padding padding,
                                         std::ptrdiff_t parity) {
  const auto most_zeros = [&](const Filter& filter) {
    return std::min<std::ptrdiff_t>(padding.delay, padding.length - support(filter).end);
  };
  for (std::size_t k = 0; k < analysis.size(); ++k) {
    const std::ptrdiff_t fewest = padding.delay - most_zeros(synthesis[k]);
    const std::ptrdiff_t most = most_zeros(analysis[k]);
    std::optional<std::ptrdiff_t> best;
    for (std::ptrdiff_t zeros = fewest + (fewest + parity) % 2; zeros <= most; zeros += 2) {
      if (!best || padding.imbalance(zeros) < padding.imbalance(*best)) best = zeros;
    }
    if (!best) return std::nullopt;
    padding.analysis_zeros.push_back(*best);
  }
  return padding;
}

// The shortest padding that moves the bank's `delay` to L - 1, if the limit on taps allows one.
std::optional<Padding> padding_for_delay(const std::vector<Filter>& analysis,
                                         const std::vector<Filter>& synthesis, std::size_t shortest,
                                         std::size_t delay) {
  for (std::size_t length = std::max(shortest, rounded_up_to_even(delay + 1));
       length <= limits::taps; length += 2) {
    const Padding wanted{length, static_cast<std::ptrdiff_t>(length - 1 - delay)};
    auto even = padding_of_parity(analysis, synthesis, wanted, 0);
    auto odd = padding_of_parity(analysis, synthesis, wanted, 1);
    if (odd && (!even || odd->imbalance() < even->imbalance())) return odd;
    if (even) return even;
  }
  return std::nullopt;
}

// The delay at which the bank is meant to reconstruct, if T(z) has one clear peak, as it does even
// with rounded or wrongly scaled taps. Filters that already have one even length (`in_shape`) must
// also nearly cancel their aliasing, so that a broken bank is judged as it was written.
std::optional<std::size_t> evident_delay(const Transfer& terms, bool in_shape) {
  const std::size_t delay = peak_index(terms.distortion);
  const Extended gain = std::abs(terms.distortion[delay]);
  const Extended rest = absolute_sum(terms.distortion) - gain;
  const bool evident = in_shape ? rest + terms.alias() < gain / 4 : rest < gain;
  return evident ? std::optional(delay) : std::nullopt;
}

// Filters in the common form get no more padding, so a bank that is written reads back the same.
Padding common_padding(const std::vector<Filter>& analysis, const std::vector<Filter>& synthesis) {
  const std::size_t length = rounded_up_to_even(std::max(longest(analysis), longest(synthesis)));
  const auto is_full = [&](const Filter& filter) { return filter.size() == length; };
  const bool in_shape =
      std::ranges::all_of(analysis, is_full) && std::ranges::all_of(synthesis, is_full);
  if (const auto delay = evident_delay(transfer(analysis, synthesis), in_shape)) {
    if (auto padding = padding_for_delay(analysis, synthesis, length, *delay)) return *padding;
  }
  return {length, 0, std::vector<std::ptrdiff_t>(analysis.size())};
}

}  // namespace

Bank::Bank(std::vector<Filter> analysis, std::vector<Filter> synthesis)
    : analysis_(std::move(analysis)), synthesis_(std::move(synthesis)) {
  check_side(analysis_, "analysis");
  check_side(synthesis_, "synthesis");
  if (analysis_.size() != synthesis_.size()) {
    fail("there are {} analysis filters and {} synthesis filters; each channel needs one of each",
         analysis_.size(), synthesis_.size());
  }
  const Padding padding = common_padding(analysis_, synthesis_);
  for (std::size_t k = 0; k < channels(); ++k) {
    const std::ptrdiff_t zeros = padding.analysis_zeros[k];
    analysis_[k] = delayed(analysis_[k], zeros, padding.length);
    synthesis_[k] = delayed(synthesis_[k], padding.delay - zeros, padding.length);
  }
}

Bank Bank::from_analysis(std::vector<Filter> analysis, double synthesis_gain) {
  check_side(analysis, "analysis");
  const std::size_t length = rounded_up_to_even(longest(analysis));
  std::vector<Filter> synthesis;
  for (Filter& filter : analysis) {
    filter.resize(length);
    synthesis.push_back(scaled(reversed(filter), synthesis_gain));
  }
  return {std::move(analysis), std::move(synthesis)};
}

Bank Bank::from_scaling(Filter scaling) {
  check_taps(scaling, "the scaling filter");
  scaling.resize(rounded_up_to_even(scaling.size()));
  return from_analysis({reversed(scaling), reversed(alternated(reversed(scaling)))});
}

}  // namespace wavebank
