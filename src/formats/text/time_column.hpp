#pragma once

#include <string>

namespace wavebank {

struct TimeColumn {
  std::string name;
};

}  // namespace wavebank
