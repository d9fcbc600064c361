#include "bank/polish/constraints.hpp"

#include <cmath>
#include <map>
#include <utility>

namespace wavebank {
namespace {

// How far rounding in doubles may have parted taps that are meant to be equal.
constexpr double arithmetic_slack = 1e-15;

// Finds pairs of taps of which one is a fixed multiple of the other, and joins them into groups.
class ConstraintFinder {
 public:
  ConstraintFinder(const Draft& draft, double slack) : draft_(draft), slack_(slack) {
    for (std::size_t i = 0; i < draft.size(); ++i) constraints_.emplace_back(draft[i].size());
    for (std::size_t a = 0; a < draft.size(); ++a) {
      for (std::size_t b = a; b < draft.size(); ++b) {
        for (const bool reverse : {true, false}) {
          for (const bool alternate : {false, true}) constrain_if_image({a, b, reverse, alternate});
        }
      }
    }
    // In a tight bank, the synthesis filters are the analysis filters reversed, at any scale.
    if (const auto gain = reversal_gain(draft, arithmetic_slack)) {
      for (std::size_t k = 0; k < draft.channels(); ++k) {
        constrain_filters({k, k + draft.channels(), true, false}, *gain);
      }
    }
  }

  void constrain_equal_magnitudes() {
    for (std::size_t i = 0; i < draft_.size(); ++i) {
      const Filter& taps = draft_[i];
      std::map<double, std::size_t> first_with;
      for (std::size_t m = 0; m < taps.size(); ++m) {
        const std::size_t first = first_with.try_emplace(std::abs(taps[m]), m).first->second;
        if (taps[m] != 0) constrain(i, first, {i, m, taps[m] / taps[first]});
      }
    }
  }

  std::vector<TapGroup> groups() const {
    Draft untaken = draft_;
    const auto take = [&](const ScaledTap& tap) {
      return std::exchange(untaken[tap.filter][tap.index], 0) != 0;
    };
    std::vector<TapGroup> found;
    for (std::size_t i = 0; i < draft_.size(); ++i) {
      for (std::size_t m = 0; m < draft_[i].size(); ++m) {
        if (!take({i, m})) continue;
        TapGroup& group = found.emplace_back(TapGroup{{i, m}});
        for (std::size_t next = 0; next < group.size(); ++next) {
          const ScaledTap from = group[next];
          for (const ScaledTap& to : constraints_[from.filter][from.index]) {
            if (take(to)) group.push_back({to.filter, to.index, from.factor * to.factor});
          }
        }
      }
    }
    return found;
  }

 private:
  // Filter `to` as an image of filter `from`, both without their padding.
  struct Relation {
    std::size_t from;
    std::size_t to;
    bool reverse;
    bool alternate;
  };

  void constrain_if_image(const Relation& relation) {
    Filter image = trimmed(draft_[relation.from]);
    const Filter target = trimmed(draft_[relation.to]);
    if (image.empty() || image.size() != target.size()) return;
    if (relation.reverse) image = reversed(image);
    if (relation.alternate) image = alternated(image);
    const double factor = nearest_power_of_root_two(dot(image, target) / dot(image, image));
    const double limit = slack_ + arithmetic_slack * largest_tap(target);
    if (std::isnormal(factor) && tap_distance(scaled(image, factor), target) <= limit) {
      constrain_filters(relation, factor);
    }
  }

  void constrain_filters(const Relation& relation, double factor) {
    const Support from = support(draft_[relation.from]);
    const Support to = support(draft_[relation.to]);
    if (from.size() != to.size()) return;
    for (std::ptrdiff_t m = 0; m < to.size(); ++m) {
      const double sign = relation.alternate && m % 2 == 1 ? -1 : 1;
      constrain(relation.from, relation.reverse ? from.end - 1 - m : from.begin + m,
                {relation.to, static_cast<std::size_t>(to.begin + m), sign * factor});
    }
  }

  void constrain(std::size_t filter, std::size_t index, const ScaledTap& to) {
    constraints_[filter][index].push_back(to);
    constraints_[to.filter][to.index].push_back({filter, index, 1 / to.factor});
  }

  const Draft& draft_;
  double slack_;
  std::vector<std::vector<std::vector<ScaledTap>>> constraints_;  // of each tap of each filter
};

}  // namespace

double value_of(const TapGroup& group, const Draft& draft) {
  Extended sum = 0;
  Extended weight = 0;
  for (const ScaledTap& tap : group) {
    sum += Extended{tap.factor} * draft[tap.filter][tap.index];
    weight += Extended{tap.factor} * tap.factor;
  }
  return static_cast<double>(sum / weight);
}

void assign(const TapGroup& group, double value, Draft& draft) {
  for (const ScaledTap& tap : group) draft[tap.filter][tap.index] = tap.factor * value + 0.0;
}

std::vector<TapGroup> constrained_taps(const Draft& draft, double slack) {
  return ConstraintFinder(draft, slack).groups();
}

std::vector<TapGroup> constrained_magnitudes(const Draft& draft, double slack) {
  ConstraintFinder finder(draft, slack);
  finder.constrain_equal_magnitudes();
  return finder.groups();
}

}  // namespace wavebank
