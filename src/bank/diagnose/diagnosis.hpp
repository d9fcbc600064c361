#pragma once

#include <optional>
#include <string>
#include <vector>

#include "bank/draft.hpp"

namespace wavebank {

struct Finding {
  std::string fault;
  std::string repair;
};

// Why the bank does not reconstruct within `tolerance`: nothing if it does. A cause is named only
// when its repair was tried and worked, and several are repaired in the order given. Where no cause
// fits, the finding says which term fails.
std::vector<Finding> diagnose(const Draft& draft, double tolerance);

// For a bank that fails: that it is meant for a decimation above 2, other than the draft's.
std::optional<Finding> other_decimation(Draft draft);

// "fault; repair", and so on for each, as one line.
std::string one_line(const std::vector<Finding>& findings);

}  // namespace wavebank
