#pragma once

#include <functional>
#include <memory>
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
  // Takes the text of a JSON object, whose members join the task's line of --report.
  std::function<void(const std::string& findings)> report = [](const std::string&) {};
};

struct TaskKind {
  std::string_view input;  // for messages: "a signal" or "bands"
  // What an input's output ends in, in a batch: ".npz", or "/" for a folder.
  std::function<std::string(const std::string& input)> extension;
  std::function<void(const Task&)> run;  // may be called on several threads at once
};

// The one output of a command that gathers the results of many inputs.
class Gatherer {
 public:
  // One input's part in it.
  class Part {
   public:
    virtual ~Part() = default;
    // Runs beside other parts. If it fails, the input is reported and left out.
    virtual void compute(const JobControl& control) = 0;
    virtual void write() = 0;
  };

  virtual ~Gatherer() = default;
  // This and Part::write are called in the order of the inputs, and their failure ends the run.
  virtual std::unique_ptr<Part> begin(const std::string& input) = 0;
  virtual void finish() = 0;
};

using OpenGatherer = std::function<std::unique_ptr<Gatherer>(const Destination&)>;

// --threads, --progress and --quiet.
OptionGroup run_options();
OptionGroup batch_options();

// Runs the one task, or with --out-dir one for each input. Returns the exit code.
int run_tasks(const Arguments& arguments, const TaskKind& kind);

// Gathers all the inputs, which are signals, into one output; or with --out-dir each into its own,
// whose name ends in `extension`. Returns the exit code.
int run_gathering(const Arguments& arguments, const std::string& extension,
                  const OpenGatherer& open);

// Keeps an input from being overwritten, and with it the signal files that a WFDB header names.
void protect_input(InputSet& inputs, const std::string& path);

// Runs one task, for a command whose operands are not one input each.
void run_alone(const Arguments& arguments, const std::string& input,
               const std::function<void(const Task&)>& run);

}  // namespace wavebank
