#pragma once

#include <string>
#include <vector>

#include "cli/tasks.hpp"

namespace wavebank {

struct BatchEntry {
  std::string input;
  std::string output;
};

// This shard's inputs with their outputs. Names are made, and checked for clashes, over all inputs,
// so every shard agrees with an unsharded run. All of them are added to `inputs`.
std::vector<BatchEntry> plan_batch(const Arguments& arguments, const TaskKind& kind,
                                   InputSet& inputs);

// The same for inputs that share the one output of -o.
std::vector<BatchEntry> plan_gathering(const Arguments& arguments, InputSet& inputs);

}  // namespace wavebank
