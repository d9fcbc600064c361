#pragma once

#include <string>
#include <vector>

#include <wavebank/bank.hpp>

namespace wavebank {

struct Finding {
  std::string fault;
  std::string mend;
};

// Why the bank does not reconstruct within `tolerance`: nothing if it does. A cause is named only
// when its mend was tried and worked, and several are mended in the order given. Where no cause
// fits, the one finding says which term fails.
std::vector<Finding> diagnose(const Bank& bank, double tolerance);

// "fault; mend", and so on for each, as one line.
std::string one_line(const std::vector<Finding>& findings);

}  // namespace wavebank
