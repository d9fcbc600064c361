#pragma once

#include <array>
#include <string>
#include <vector>

#include <wavebank/bank.hpp>

namespace wavebank {

// Where each bank of a dual-tree set stands in its file.
inline constexpr std::array dual_tree_places{"first_level.re", "first_level.im", "later_levels.re",
                                             "later_levels.im"};

// What a filter file holds: one bank, or the four of a dual tree.
struct FilterSet {
  std::string name;
  std::string source;
  bool approximate = false;  // customary taps that are known not to reconstruct
  std::vector<Bank> banks;   // a dual tree in the order of DualTreeBanks

  bool is_dual_tree() const { return banks.size() == 4; }
  DualTreeBanks dual_tree() const { return {banks[0], banks[1], banks[2], banks[3]}; }
};

}  // namespace wavebank
