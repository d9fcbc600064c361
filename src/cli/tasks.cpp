#include "cli/tasks.hpp"

#include <unistd.h>

#include "base/errors.hpp"
#include "base/system.hpp"
#include "cli/batch.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "formats/recordings/recording.hpp"

namespace wavebank {
namespace {

constexpr std::uint64_t most_threads = 1024;

std::size_t chosen_threads(const Arguments& arguments) {
  return arguments.whole("--threads", 1, most_threads).value_or(processor_count());
}

// There is no bar if data goes to the terminal, since the two would be mixed up.
console::Progress::When progress_time(const Arguments& arguments, bool prints_data) {
  using When = console::Progress::When;
  if (arguments.has("--progress")) return When::always;
  if (arguments.has("--quiet") || (prints_data && ::isatty(STDOUT_FILENO) != 0)) return When::never;
  return When::on_a_terminal_after_a_second;
}

}  // namespace

OptionGroup run_options() {
  return {"Running",
          {{"--threads", 0, "N", "How many threads to use (default: the processors available)"},
           {"--progress", 0, "", "Show progress at once, also where there is no terminal"},
           quiet_option()}};
}

OptionGroup batch_options() {
  return {"Many files",
          {{"--out-dir", 0, "DIR", "Write one output for each input here, named after it"},
           {"--files-from", 0, "FILE", "Take the inputs from a list, one per line"},
           {"--null", '0', "", "That list is NUL-separated, as from find -print0"},
           {"--jobs", 'j', "N", "Files at once (default: the number of threads)"},
           {"--skip-existing", 0, "", "Resume: leave the outputs that exist and are not empty"},
           {"--shard", 0, "K/N", "Only every Nth input, starting at the Kth"},
           {"--report", 0, "FILE", "Write one line of JSON per input: ok, skipped or failed"}}};
}

void protect_input(InputSet& inputs, const std::string& path) {
  inputs.add(path);
  for (const std::string& file : wfdb_signal_files(path)) inputs.add(file);
}

void run_alone(const Arguments& arguments, const std::string& input,
               const std::function<void(const Task&)>& run) {
  for (const Option& option : batch_options().options) {
    arguments.no_effect({option.name}, "outside a batch");
  }
  InputSet inputs = named_inputs(arguments);
  protect_input(inputs, input);
  Task task{input, chosen_destination(arguments, inputs), {chosen_threads(arguments)}};
  console::Progress progress(progress_time(arguments, task.output.is_standard_output()), "samples");
  task.control.progress = [&](auto done, auto total) { progress.update(done, total); };
  run(task);
}

int run_tasks(const Arguments& arguments, const TaskKind& kind) {
  if (arguments.has("--out-dir")) {
    const std::size_t threads = chosen_threads(arguments);
    const std::size_t jobs = arguments.whole("--jobs", 1, most_threads).value_or(threads);
    console::Progress progress(progress_time(arguments, false), "files");
    return run_batch(arguments, kind, jobs, threads, progress);
  }
  for (const Option& option : batch_options().options) {
    if (arguments.has(option.name)) {
      fail<UsageError>("{} is for many files; give --out-dir DIR too", option.name);
    }
  }
  const auto& operands = arguments.operands();
  if (operands.size() > 1) {
    fail<UsageError>("{} inputs need --out-dir DIR; to name one output, use -o", operands.size());
  }
  const std::string input = operands.empty() ? "-" : operands[0];
  refuse_terminal_input(input, kind.input);
  run_alone(arguments, input, kind.run);
  return exit_done;
}

int run_gathering(const Arguments& arguments, const std::string& extension,
                  const OpenGatherer& open) {
  const auto gather_one = [&](const Task& task) {
    const auto gatherer = open(task.output);
    const auto part = gatherer->begin(task.input);
    part->compute(task.control);
    part->write();
    gatherer->finish();
  };
  if (arguments.has("--out-dir")) {
    return run_tasks(arguments, {"a signal", [&](const auto&) { return extension; }, gather_one});
  }
  const std::size_t threads = chosen_threads(arguments);
  const std::size_t jobs = arguments.whole("--jobs", 1, most_threads).value_or(threads);
  const auto& operands = arguments.operands();
  if (operands.size() > 1 || arguments.has("--files-from") || arguments.has("--report") ||
      arguments.has("--shard")) {
    arguments.no_effect({"--skip-existing"}, "without --out-dir");
    const bool prints_data = arguments.text("--output").value_or("-") == "-";
    console::Progress progress(progress_time(arguments, prints_data), "files");
    return gather_batch(arguments, open, jobs, threads, progress);
  }
  const std::string input = operands.empty() ? "-" : operands[0];
  refuse_terminal_input(input, "a signal");
  run_alone(arguments, input, gather_one);
  return exit_done;
}

}  // namespace wavebank
