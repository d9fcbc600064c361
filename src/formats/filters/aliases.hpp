#pragma once

#include <string>
#include <vector>

namespace wavebank {

// Another program's or standard's name for a bank of the catalogue.
struct FilterAlias {
  std::string name;
  std::string bank;
  std::string difference;  // how the coefficients that go by that name differ from ours
};

std::vector<FilterAlias> filter_aliases();

}  // namespace wavebank
