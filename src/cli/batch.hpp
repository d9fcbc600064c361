#pragma once

#include "cli/console.hpp"
#include "cli/tasks.hpp"

namespace wavebank {

// Runs a task for each input, `jobs` at a time. One that fails is reported and stops no other.
int run_batch(const Arguments& arguments, const TaskKind& kind, std::size_t jobs,
              std::size_t threads, console::Progress& progress);

// The same for inputs whose results all go to the one output of -o.
int gather_batch(const Arguments& arguments, const OpenGatherer& open, std::size_t jobs,
                 std::size_t threads, console::Progress& progress);

}  // namespace wavebank
