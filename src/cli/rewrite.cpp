#include "cli/rewrite.hpp"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "cli/signal_input.hpp"
#include "formats/archives/gzip.hpp"
#include "formats/kept_channels.hpp"
#include "formats/signal_formats.hpp"

namespace wavebank {
namespace {

// The extension of an input's output in a batch: the input's own, if that names a format that can
// be written. An input that cannot be read gets any extension, since it will fail in its turn.
std::string rewritten_extension(const RewriteOptions& options, const std::string& input) try {
  if (const std::string kind = options.writing.kind_for({}); !kind.empty()) return "." + kind;
  const std::string& read_as = options.reading.kind;
  const std::string own = Destination{without_gz(input)}.extension();
  const std::string named = signal_kind_of(own);
  if (!named.empty() && signal_format(named).headerless == signal_format(read_as).headerless) {
    return "." + own;
  }
  if (!read_as.empty()) {
    return "." + (signal_kind_of(read_as).empty() ? default_output_format(read_as).name : read_as);
  }
  if (std::filesystem::is_fifo(input)) return ".wav";
  ReadOptions quietly = options.reading;
  quietly.warn = ReadOptions().warn;
  return "." + default_output_format(open_signal(Input::open(input), quietly)->info().kind).name;
} catch (const std::exception&) {
  return ".wav";
}

// A table keeps its own delimiter unless the name of the output stands for one.
std::optional<char> delimiter_for(const Destination& destination) {
  const std::string extension = destination.extension();
  if (extension == "tsv") return '\t';
  return extension == "csv" ? std::optional(',') : std::nullopt;
}

}  // namespace

std::vector<OptionGroup> with_rewrite_options(std::vector<OptionGroup> own) {
  OptionGroup writing = signal_output_options();
  writing.options.push_back(
      {"--keep-columns", 0, "", "Copy the columns or channels that --columns did not choose"});
  own.insert(own.end(), {writing, signal_input_options(), batch_options(), run_options()});
  return own;
}

RewriteOptions::RewriteOptions(const Arguments& arguments)
    : reading(chosen_read_options(arguments, /*writes_signals=*/true)),
      writing(arguments),
      keep_columns(arguments.has("--keep-columns") && !reading.columns.empty()) {
  if (reading.columns.empty()) arguments.no_effect({"--keep-columns"}, "without --columns");
  // An output whose name stands for no format is refused before any work is done.
  writing.kind_for({arguments.text("--output").value_or("-")});
}

Rewrite::Rewrite(const RewriteOptions& options, const Task& task, const Needs& needs)
    : options_(options), task_(task), control_(task.control) {
  Input input = open_signal_input(task.input, options.reading);
  name_ = input.name();
  const bool writes_in_place = !output_.emplace(task.output).seekable();
  if (needs.length || options.keep_columns) input.make_seekable();
  if (options.keep_columns) input_ = second_reading(input);
  live_ = needs.can_run_live && writes_in_place && !input.seekable();
  // A second thread would still be waiting for input after a write had failed.
  if (live_) control_.threads = 1;

  ReadOptions reading = options.reading;
  reading.audio.look_ahead = needs.look_ahead;
  reading.audio.live = live_;
  signal_ = open_signal(std::move(input), reading);
}

SignalWriter& Rewrite::start(std::optional<std::uint64_t> length) {
  writer_ = writer_to(*output_, task_.output, length);
  return *writer_;
}

std::unique_ptr<SignalWriter> Rewrite::writer_to(Output& output, const Destination& destination,
                                                 std::optional<std::uint64_t> length) {
  SignalInfo info = options_.writing.applied(signal_->info(), destination);
  if (length) info.length = length;
  if (signal_format(info.kind).is_table) {
    const RewriteStyle style{delimiter_for(destination), options_.keep_columns};
    if (auto writer = signal_->rewriter(output.file(), style)) return writer;
  }
  if (options_.keep_columns) return writer_of_all_channels(output, destination);
  return write_signal(output, info, options_.reading.warn);
}

std::unique_ptr<SignalWriter> Rewrite::writer_of_all_channels(Output& output,
                                                              const Destination& destination) {
  if (signal_format(signal_->info().kind).is_table) {
    fail<UsageError>("{}: --keep-columns copies the cells of a table; name the output .csv or .tsv",
                     name_);
  }
  ReadOptions reading = options_.reading;
  reading.warn = ReadOptions().warn;  // the first reading has given the warnings
  const auto chosen = std::exchange(reading.columns, {});
  auto original = open_signal(second_reading(*input_), reading);
  std::vector<std::size_t> replaced(chosen.size());
  std::ranges::transform(chosen, replaced.begin(), [&](const std::string& wanted) {
    return find_column(wanted, original->info().channels, name_);
  });
  auto out = write_signal(output, options_.writing.applied(original->info(), destination),
                          options_.reading.warn);
  return keep_other_channels(std::move(original), std::move(replaced), std::move(out));
}

int run_rewrites(const Arguments& arguments, const RewriteOptions& options,
                 const std::function<void(const Task&)>& run) {
  const auto extension = [&](const std::string& input) {
    return rewritten_extension(options, input);
  };
  return run_tasks(arguments, {"a signal", extension, run});
}

}  // namespace wavebank
