#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "bank/diagnose/repair_search.hpp"
#include "bank/polish/constraints.hpp"

namespace wavebank {
namespace {

// The taps that may be wrong together. If a file holds one filter, a wrong tap also shows in all
// the filters derived from it: a whole group. If it spells out every filter, a tap can be wrong
// alone.
std::vector<TapGroup> suspects(const Draft& draft) {
  const std::vector<TapGroup> groups = constrained_taps(draft);
  std::vector<TapGroup> all = groups;
  for (const TapGroup& group : groups) {
    if (group.size() == 1) continue;
    for (const ScaledTap& tap : group) all.push_back({{tap.filter, tap.index}});
  }
  return all;
}

// The name includes the tap's value, since padding and reversal may make its index differ from that
// in the file.
std::string tap_name(const TapGroup& group, const Draft& draft) {
  const ScaledTap& first = group.front();
  return fmt::format("tap {} of {} ({:.6g})", first.index, filter_name(draft, first.filter),
                     draft[first.filter][first.index]);
}

constexpr std::string_view and_copies = ", and its copies in the bank likewise";

Repaired with_signs_changed(const Draft& broken, const std::vector<TapGroup>& groups,
                            const std::vector<std::size_t>& chosen) {
  Repaired repaired{broken};
  std::string names;
  bool copied = false;
  for (const std::size_t i : chosen) {
    assign(groups[i], -value_of(groups[i], broken), repaired.draft);
    names.insert(0, tap_name(groups[i], broken) + (names.empty() ? "" : ", "));
    copied = copied || groups[i].size() > 1;
  }
  repaired.findings = {
      {"the sign is wrong on " + names,
       fmt::format("negate {}{}", chosen.size() == 1 ? "it" : "each", copied ? and_copies : "")}};
  return repaired;
}

// Adds `more` of the groups before `end` to those chosen, in every way.
void test_sign_changes(const std::vector<TapGroup>& groups, std::size_t end, std::size_t more,
                       std::vector<std::size_t>& chosen, RepairSearch& search) {
  if (more == 0) {
    search.test(with_signs_changed(search.broken(), groups, chosen));
    return;
  }
  for (std::size_t i = more - 1; i < end && !search.done(); ++i) {
    chosen.push_back(i);
    test_sign_changes(groups, i, more - 1, chosen, search);
    chosen.pop_back();
  }
}

// The residuals are quadratic in the value of a group, so three samples give them for any value.
// Returns the change that makes them least, and the factor by which it does.
std::pair<double, double> best_change(const TapGroup& group, Draft draft, std::size_t delay) {
  const double value = value_of(group, draft);
  const auto sample = [&](double change) {
    assign(group, value + change, draft);
    return residuals(draft, delay);
  };
  const std::vector<double> below = sample(-1);
  const std::vector<double> at = sample(0);
  const std::vector<double> above = sample(1);

  double change = 0;
  std::vector<double> left(at.size());
  std::vector<double> slopes(at.size());
  for (int steps = 0; steps < 12; ++steps) {
    for (std::size_t i = 0; i < at.size(); ++i) {
      const double slope = (above[i] - below[i]) / 2;
      const double curve = (above[i] + below[i]) / 2 - at[i];
      left[i] = at[i] + change * (slope + change * curve);
      slopes[i] = slope + 2 * change * curve;
    }
    change -= dot(left, slopes) / dot(slopes, slopes);
  }
  return {change, std::sqrt(dot(at, at) / dot(left, left))};
}

// A short filter has so few equations that one tap can absorb much of mere rounding. So a tap
// counts as mistyped only if correcting it cuts the residuals by this factor, and moves it by this
// many units of the last decimal place.
constexpr double typo_improvement = 50;
constexpr double typo_units = 3;

void test_mistyped_taps(const std::vector<TapGroup>& groups, RepairSearch& search) {
  const Draft& broken = search.broken();
  const std::size_t delay = fit_delay(broken).delay;
  const double unit = decimal_unit(broken.analysis);
  for (const TapGroup& group : groups) {
    if (search.done()) return;
    search.spend(4);
    const auto [change, improvement] = best_change(group, broken, delay);
    const bool mistyped = improvement > typo_improvement && std::abs(change) > typo_units * unit;
    if (!mistyped) continue;
    const double value = value_of(group, broken) + change;
    Repaired repaired{
        broken,
        {{fmt::format("{} looks mistyped", tap_name(group, broken)),
          fmt::format("make it {:.15g}{}", value, group.size() > 1 ? and_copies : "")}}};
    assign(group, value, repaired.draft);
    search.test(std::move(repaired));
  }
}

}  // namespace

void test_tap_mistakes(RepairSearch& search) {
  const std::vector<TapGroup> singly = suspects(search.broken());
  std::vector<std::size_t> chosen;
  test_sign_changes(singly, singly.size(), 1, chosen, search);
  test_mistyped_taps(singly, search);

  const std::vector<TapGroup> groups = constrained_taps(search.broken());
  for (std::size_t count = 2; count <= groups.size() && !search.done(); ++count) {
    test_sign_changes(groups, groups.size(), count, chosen, search);
  }
}

}  // namespace wavebank
