#pragma once

#include <functional>
#include <string>

#include "base/job_control.hpp"
#include "cli/arguments.hpp"
#include "io/destination.hpp"

namespace wavebank {

// One input to be turned into one output.
struct Task {
  std::string input;
  Destination output;
  JobControl control;
};

struct TaskKind {
  std::string_view input;  // for messages: "a signal" or "bands"
  // What an input's output ends in, in a batch: ".npz", or "/" for a folder.
  std::function<std::string(const std::string& input)> extension;
  std::function<void(const Task&)> run;  // perhaps on several threads at once
};

// --threads, --progress and --quiet.
OptionGroup run_options();
OptionGroup batch_options();

// Runs the one task, or with --out-dir one for each input. Returns the exit code.
int run_tasks(const Arguments& arguments, const TaskKind& kind);

// Runs a task that has its own way with the operands.
void run_alone(const Arguments& arguments, const std::string& input,
               const std::function<void(const Task&)>& run);

}  // namespace wavebank
