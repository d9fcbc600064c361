#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cli/signal_output.hpp"
#include "cli/tasks.hpp"
#include "io/input.hpp"

// What the commands share that read a signal and write it back with new samples. A table keeps its
// header and axis, and audio keeps its format and tags.
namespace wavebank {

// The command's own option groups, followed by those for writing, reading, batches and running.
std::vector<OptionGroup> with_rewrite_options(std::vector<OptionGroup> own);

struct RewriteOptions {
  explicit RewriteOptions(const Arguments& arguments);

  ReadOptions reading;
  SignalOutputOptions writing;
  bool keep_columns;  // the columns or channels that --columns did not choose are copied
};

// One signal on its way from a task's input to its output.
class Rewrite {
 public:
  // What a command needs of an input that is a pipe.
  struct Needs {
    bool length = false;         // the pipe is copied to a temporary file, to learn its length
    std::size_t look_ahead = 0;  // a pipe with fewer samples is read whole, to learn its length
    bool can_run_live = false;   // the command can write before the input has ended
  };

  // Opens the input and the output. The options and the task must outlive this.
  Rewrite(const RewriteOptions& options, const Task& task, const Needs& needs);

  // The input's name, for messages.
  const std::string& name() const { return name_; }
  SignalReader& signal() { return *signal_; }
  // Whether samples go from a pipe to a pipe, and are read as soon as they arrive.
  bool is_live() const { return live_; }
  // The task's own, but with one thread if the run is live.
  const JobControl& control() const { return control_; }

  // Returns the writer of the new samples, which the caller finishes. `length` is for a caller that
  // has learnt it by reading a pipe to its end.
  SignalWriter& start(std::optional<std::uint64_t> length = std::nullopt);
  // The same for a further output that is to look like the first.
  std::unique_ptr<SignalWriter> writer_to(Output& output, const Destination& destination,
                                          std::optional<std::uint64_t> length);
  void commit() { output_->commit(); }

 private:
  std::unique_ptr<SignalWriter> writer_of_all_channels(Output& output,
                                                       const Destination& destination);

  const RewriteOptions& options_;
  const Task& task_;
  JobControl control_;
  std::string name_;
  bool live_ = false;
  std::optional<Input> input_;  // kept for reading again the channels that are copied
  std::optional<Output> output_;
  std::unique_ptr<SignalReader> signal_;
  std::unique_ptr<SignalWriter> writer_;
};

// Runs the one task, or with --out-dir one for each input, whose output keeps the input's
// extension if it can. Returns the exit code.
int run_rewrites(const Arguments& arguments, const RewriteOptions& options,
                 const std::function<void(const Task&)>& run);

}  // namespace wavebank
