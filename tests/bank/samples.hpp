#pragma once

#include <algorithm>
#include <cmath>
#include <random>

#include "bank/draft.hpp"

namespace wavebank {

// The bank after `edit` has had its way with the filters.
template <class Edit>
Bank edited(const Bank& bank, const Edit& edit) {
  Draft draft(bank);
  edit(draft);
  return {draft.analysis, draft.synthesis};
}

template <class Function>
Bank with_each_tap(const Bank& bank, Function function) {
  return edited(bank, [&](Draft& draft) {
    for (std::size_t i = 0; i < draft.size(); ++i) {
      std::ranges::transform(draft[i], draft[i].begin(), function);
    }
  });
}

inline Bank rounded_to(int decimals, const Bank& bank) {
  const double scale = std::pow(10, decimals);
  return with_each_tap(bank, [&](double tap) { return std::round(tap * scale) / scale; });
}

inline Filter random_filter(std::size_t length, std::mt19937& random) {
  Filter filter(length);
  for (double& tap : filter) tap = std::uniform_real_distribution(-1.0, 1.0)(random);
  return filter;
}

}  // namespace wavebank
