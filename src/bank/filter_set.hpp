#pragma once

#include <string>
#include <vector>

#include <wavebank/bank.hpp>

namespace wavebank {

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
