#include "cli/rewrite.hpp"

#include <filesystem>
#include <utility>

#include "cli/signal_input.hpp"
#include "formats/signal_formats.hpp"

namespace wavebank {
namespace {

// The extension of an input's output in a batch: the input's own, if that names a format that can
// be written. An input that cannot be read gets any extension, since it will fail in its turn.
std::string rewritten_extension(const RewriteOptions& options, const std::string& input) try {
  if (const std::string kind = options.writing.kind_for({}); !kind.empty()) return "." + kind;
  const std::string& read_as = options.reading.kind;
  const std::string own = Destination{input}.extension();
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

}  // namespace

std::vector<OptionGroup> with_rewrite_options(std::vector<OptionGroup> own) {
  own.insert(own.end(),
             {signal_output_options(), signal_input_options(), batch_options(), run_options()});
  return own;
}

RewriteOptions::RewriteOptions(const Arguments& arguments)
    : reading(chosen_read_options(arguments, /*writes_signals=*/true)), writing(arguments) {
  // An output whose name stands for no format is refused before any work is done.
  writing.kind_for({arguments.text("--output").value_or("-")});
}

Rewrite::Rewrite(const RewriteOptions& options, const Task& task, const Needs& needs)
    : options_(options), task_(task), control_(task.control) {
  Input input = open_signal_input(task.input, options.reading);
  name_ = input.name();
  const bool writes_in_place = !output_.emplace(task.output).seekable();
  if (needs.length) input.make_seekable();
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
  // A table is copied as it was typed, unless the names ask for another delimiter.
  const bool wants_tabs =
      destination.extension() == "tsv" && Destination{task_.input}.extension() == "csv";
  if (signal_format(info.kind).is_table && !wants_tabs) {
    if (auto writer = signal_->rewriter(output.file())) return writer;
  }
  return write_signal(output, info, options_.reading.warn);
}

int run_rewrites(const Arguments& arguments, const RewriteOptions& options,
                 const std::function<void(const Task&)>& run) {
  const auto extension = [&](const std::string& input) {
    return rewritten_extension(options, input);
  };
  return run_tasks(arguments, {"a signal", extension, run});
}

}  // namespace wavebank
