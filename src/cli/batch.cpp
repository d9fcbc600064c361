#include "cli/batch.hpp"

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <map>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>

#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "base/pipeline.hpp"
#include "base/words.hpp"
#include "cli/batch_plan.hpp"
#include "cli/interrupt.hpp"
#include "cli/options.hpp"
#include "formats/bands/band_folder.hpp"
#include "io/encoding.hpp"
#include "io/output.hpp"

namespace wavebank {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

struct Outcome {
  std::string_view status;  // ok, skipped or failed
  std::string error;
  int code = exit_done;
  std::string findings = "{}";  // as Task::report takes them
};

bool is_empty_file(const fs::path& path) {
  std::error_code ignored;
  return fs::file_size(path, ignored) == 0;
}

enum class Earlier { absent, empty, whole };

// What an earlier run left of an output. No output is ever empty, but a crash of the machine can
// leave one so. A folder is whole once it has its meta.json.
Earlier earlier_output(const std::string& output) {
  const bool is_folder = output.ends_with('/');
  const std::string file = is_folder ? output + "meta.json" : output;
  if (std::error_code ignored; !fs::is_regular_file(file, ignored)) return Earlier::absent;
  if (is_empty_file(file)) return Earlier::empty;
  if (!is_folder) return Earlier::whole;
  const auto is_empty_band = [&](const fs::path& path) {
    return is_empty_file(path) && read_folder_metadata(output).layout->find(path.stem().string());
  };
  return std::ranges::any_of(fs::directory_iterator(output), is_empty_band) ? Earlier::empty
                                                                            : Earlier::whole;
}

bool is_report(const std::string& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored) &&
         R"({"input":)"sv.starts_with(Input::open(path).peek(9));
}

Outcome run_entry(const TaskKind& kind, Task task, bool skip_existing) {
  const Earlier earlier = skip_existing ? earlier_output(task.output.path) : Earlier::absent;
  if (earlier == Earlier::empty) task.output.force = true;
  if (earlier == Earlier::whole) {
    task.output.inputs->refuse(task.output.path, task.output.path);
    return {"skipped"};
  }
  std::error_code ignored;  // opening the output will say what is wrong
  fs::create_directories(task.output.target().parent_path(), ignored);
  Outcome outcome{"ok"};
  task.report = [&](const std::string& findings) { outcome.findings = findings; };
  kind.run(task);
  return outcome;
}

Outcome attempt(const std::string& input, const std::function<Outcome()>& run) try {
  return run();
} catch (const CheckFailed& error) {
  return {"failed", error.what(), exit_check_failed};
} catch (const Error& error) {
  return {"failed", error.what(), exit_unusable};
} catch (const std::exception& error) {
  return {"failed", fmt::format("{}: {}", input, error.what()), exit_unusable};
}

// Counts the outcomes, and reports them in the order of the inputs, whichever job ends first.
class Tally {
 public:
  Tally(const std::vector<BatchEntry>& entries, Output* report, console::Progress& progress)
      : entries_(entries), report_(report), progress_(progress) {}

  // Keeps the bar moving through long inputs.
  void advance(std::size_t entry, std::uint64_t done, std::optional<std::uint64_t> total) {
    const std::scoped_lock lock(mutex_);
    if (total > 0U) shares_[entry] = 0.999 * done / *total;
    show_progress();
  }

  void add(std::size_t entry, Outcome outcome) {
    const std::scoped_lock lock(mutex_);
    if (outcome.code != exit_done) console::error(outcome.error);
    code_ = std::max(code_, outcome.code);
    ++counts_[outcome.status];
    ++ended_;
    shares_.erase(entry);
    show_progress();
    if (report_ == nullptr || report_failure_) return;
    waiting_[entry] = std::move(outcome);
    try {
      while (const auto next = waiting_.extract(reported_))
        write(entries_[reported_++], next.mapped());
    } catch (const Error&) {
      report_failure_ = std::current_exception();
    }
  }

  // Gives the report its name. If a signal has cut the run short, the inputs that are not done
  // count as failed, so that the report still has a line for each.
  void close_report() {
    const std::scoped_lock lock(mutex_);
    if (report_failure_) std::rethrow_exception(report_failure_);
    if (report_ == nullptr) return;
    for (; reported_ < entries_.size(); ++reported_) {
      const BatchEntry& entry = entries_[reported_];
      const Outcome stopped{
          "failed",
          entry.input + ": the run was stopped before it was done; resume with --skip-existing",
          exit_unusable};
      write(entry, waiting_.try_emplace(reported_, stopped).first->second);
      waiting_.erase(reported_);
    }
    std::exchange(report_, nullptr)->commit();
  }

  int conclude() {
    close_report();
    if (code_ != exit_done) {
      console::error(fmt::format("{} of {} failed; {} ok, {} skipped", counts_["failed"],
                                 counted(entries_.size(), "input"), counts_["ok"],
                                 counts_["skipped"]));
    }
    return code_;
  }

 private:
  void show_progress() const {
    double under_way = 0;
    for (const auto& [entry, share] : shares_) under_way += share;
    progress_.update(ended_, entries_.size(), under_way);
  }

  void write(const BatchEntry& entry, const Outcome& outcome) const {
    Json line{{"input", valid_utf8(entry.input)},
              {"output", valid_utf8(entry.output)},
              {"status", outcome.status},
              {"error", outcome.code == exit_done ? Json() : Json(valid_utf8(outcome.error))}};
    line.update(Json::parse(outcome.findings));
    report_->file().write(line.dump() + '\n');
  }

  const std::vector<BatchEntry>& entries_;
  Output* report_;  // null if there is none, or once it is closed
  console::Progress& progress_;
  std::mutex mutex_;
  std::map<std::string_view, std::size_t> counts_;
  std::map<std::size_t, Outcome> waiting_;
  std::map<std::size_t, double> shares_;  // of the entries under way, each short of 1
  std::size_t ended_ = 0;
  std::size_t reported_ = 0;
  std::exception_ptr report_failure_;
  int code_ = exit_done;
};

}  // namespace

int run_batch(const Arguments& arguments, const TaskKind& kind, std::size_t jobs,
              std::size_t threads, console::Progress& progress) {
  InputSet inputs = named_inputs(arguments);
  const std::vector<BatchEntry> entries = plan_batch(arguments, kind, inputs);
  const bool force = arguments.has("--force");
  const bool skip_existing = arguments.has("--skip-existing");
  if (skip_existing) arguments.no_effect({"--force"}, "on outputs, which --skip-existing leaves");
  const std::string folder = *arguments.text("--out-dir");
  std::error_code refusal;
  fs::create_directories(folder, refusal);
  if (refusal) fail("{}: cannot create the folder: {}", folder, lower_case(refusal.message()));

  std::optional<Output> report;  // a resumed run replaces that of the run before
  if (const auto path = arguments.text("--report")) {
    report.emplace(Destination{*path, force || (skip_existing && is_report(*path)), &inputs});
  }
  Tally tally(entries, report ? &*report : nullptr, progress);
  std::optional<OnInterrupt> reporting;
  if (report) reporting.emplace([&] { tally.close_report(); });
  jobs = std::clamp<std::size_t>(entries.size(), 1, jobs);
  std::atomic<std::size_t> next = 0;
  const auto take_entries = [&] {
    for (std::size_t e = 0; (e = next++) < entries.size();) {
      Task task{
          entries[e].input, {entries[e].output, force, &inputs}, {std::max(threads / jobs, 1UL)}};
      task.control.progress = [&](auto done, auto total) { tally.advance(e, done, total); };
      tally.add(e, attempt(task.input, [&] { return run_entry(kind, task, skip_existing); }));
    }
  };
  {
    std::vector<std::jthread> others;
    while (others.size() + 1 < jobs) others.emplace_back(take_entries);
    take_entries();
  }
  return tally.conclude();
}

int gather_batch(const Arguments& arguments, const OpenGatherer& open, std::size_t jobs,
                 std::size_t threads, console::Progress& progress) {
  InputSet inputs = named_inputs(arguments);
  const std::vector<BatchEntry> entries = plan_gathering(arguments, inputs);
  const Destination destination = chosen_destination(arguments, inputs);
  const std::unique_ptr<Gatherer> gatherer = open(destination);
  std::optional<Output> report;
  if (const auto path = arguments.text("--report")) {
    report.emplace(Destination{*path, destination.force, &inputs});
  }
  Tally tally(entries, report ? &*report : nullptr, progress);

  struct Job {
    std::size_t entry;
    std::unique_ptr<Gatherer::Part> part;
    Outcome outcome;
  };
  std::vector<Job> running(std::clamp<std::size_t>(entries.size(), 1, jobs));
  std::size_t next = 0;
  bool any_written = false;
  const auto take = [&](std::size_t j) {
    if (next == entries.size()) return false;
    running[j] = {next, gatherer->begin(entries[next].input)};
    ++next;
    return true;
  };
  const auto compute = [&](std::size_t j) {
    Job& job = running[j];
    const JobControl control{std::max(threads / running.size(), 1UL),
                             [&](auto done, auto total) { tally.advance(job.entry, done, total); }};
    job.outcome = attempt(entries[job.entry].input, [&] {
      job.part->compute(control);
      return Outcome{"ok"};
    });
  };
  const auto write = [&](std::size_t j) {
    Job job = std::move(running[j]);
    if (job.outcome.code == exit_done) {
      job.part->write();
      any_written = true;
    }
    tally.add(job.entry, std::move(job.outcome));
  };
  run_pipeline(running.size(), take, {{Stage::any_order, compute}, {Stage::in_order, write}},
               Start::on_all_threads);
  if (any_written || entries.empty()) gatherer->finish();
  return tally.conclude();
}

}  // namespace wavebank
