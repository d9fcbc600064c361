#pragma once

#include <stdexcept>

namespace wavebank {

/// What every function of the library throws for input that it cannot use. The message is one
/// line: what is wrong, and what to do.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace wavebank
