#include "cli/batch.hpp"

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <map>
#include <mutex>
#include <thread>

#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "base/pipeline.hpp"
#include "base/words.hpp"
#include "cli/batch_plan.hpp"
#include "cli/options.hpp"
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
};

// A folder is whole once it has its meta.json.
bool is_finished(const std::string& output) {
  std::error_code ignored;
  return fs::exists(output.ends_with('/') ? output + "meta.json" : output, ignored);
}

bool is_report(const std::string& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored) &&
         R"({"input":)"sv.starts_with(Input::open(path).peek(9));
}

Outcome run_entry(const TaskKind& kind, const Task& task, bool skip_existing) {
  if (skip_existing && is_finished(task.output.path)) {
    task.output.inputs->refuse(task.output.path, task.output.path);
    return {"skipped"};
  }
  std::error_code ignored;  // opening the output will say what is wrong
  fs::create_directories(task.output.target().parent_path(), ignored);
  kind.run(task);
  return {"ok"};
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
  Tally(const std::vector<BatchEntry>& entries, const Output* report, console::Progress& progress)
      : entries_(entries), report_(report), progress_(progress) {}

  // Keeps the bar moving through long inputs. A second pass over one does not move it back.
  void advance(std::size_t entry, std::uint64_t done, std::optional<std::uint64_t> total) {
    const std::scoped_lock lock(mutex_);
    if (total > 0U) shares_[entry] = std::max(shares_[entry], 0.999 * done / *total);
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

  int conclude() {
    if (report_failure_) std::rethrow_exception(report_failure_);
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
    const Json line{
        {"input", valid_utf8(entry.input)},
        {"output", valid_utf8(entry.output)},
        {"status", outcome.status},
        {"error", outcome.code == exit_done ? Json() : Json(valid_utf8(outcome.error))}};
    report_->file().write(line.dump() + '\n');
  }

  const std::vector<BatchEntry>& entries_;
  const Output* report_;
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
  const std::string folder = *arguments.text("--out-dir");
  std::error_code refusal;
  fs::create_directories(folder, refusal);
  if (refusal) fail("{}: cannot create the folder: {}", folder, lower_case(refusal.message()));

  std::optional<Output> report;  // a resumed run replaces that of the run before
  if (const auto path = arguments.text("--report")) {
    report.emplace(Destination{*path, force || (skip_existing && is_report(*path)), &inputs});
  }
  Tally tally(entries, report ? &*report : nullptr, progress);
  jobs = std::clamp<std::size_t>(entries.size(), 1, jobs);
  std::atomic<std::size_t> next = 0;
  const auto control = [&] {
    for (std::size_t e = 0; (e = next++) < entries.size();) {
      Task task{
          entries[e].input, {entries[e].output, force, &inputs}, {std::max(threads / jobs, 1UL)}};
      task.control.progress = [&](auto done, auto total) { tally.advance(e, done, total); };
      tally.add(e, attempt(task.input, [&] { return run_entry(kind, task, skip_existing); }));
    }
  };
  {
    std::vector<std::jthread> others;
    while (others.size() + 1 < jobs) others.emplace_back(control);
    control();
  }
  const int code = tally.conclude();
  if (report) report->commit();
  return code;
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
  const int code = tally.conclude();
  if (report) report->commit();
  return code;
}

}  // namespace wavebank
