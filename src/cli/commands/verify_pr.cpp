#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "base/limits.hpp"
#include "cli/commands/verify_pr_report.hpp"
#include "cli/commands/verify_pr_round_trip.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "cli/signal_input.hpp"
#include "formats/filters/load.hpp"

namespace wavebank {
namespace {

// A pipe that a script merely inherited may never deliver anything, so the wait is short.
bool has_piped_input() {
  constexpr int patience_ms = 250;
  pollfd input{STDIN_FILENO, POLLIN, 0};
  int waiting = 0;
  return ::isatty(STDIN_FILENO) == 0 && ::poll(&input, 1, patience_ms) > 0 &&
         ::ioctl(STDIN_FILENO, FIONREAD, &waiting) == 0 && waiting > 0;
}

// The options that say what is to be proved.
struct ProofOptions {
  double tolerance;
  bool undecimated;
  std::optional<std::size_t> decimation;
  std::optional<double> edge;
};

ProofOptions chosen_proof_options(const Arguments& arguments) {
  const TransformKind* transform = chosen_bank_transform(arguments);
  const ProofOptions options{arguments.number("--tol").value_or(default_tolerance),
                             transform != nullptr && transform->undecimated,
                             arguments.whole("--decimation", 2, limits::bank_channels),
                             arguments.positive("--edge")};
  if (options.edge >= 0.5)
    arguments.reject("--edge", "give above 0 and below 0.5 cycles per sample");
  if (transform != nullptr && options.decimation) {
    arguments.reject("--decimation", "does not go with --transform; give one of the two");
  }
  if (arguments.has("--all") && options.decimation > 2) {
    arguments.reject("--decimation", "does not go with --all, whose banks all decimate by 2");
  }
  return options;
}

// The banks of a file at the decimation that is to be proved.
std::vector<Draft> drafts_of(const FilterFile& file, const ProofOptions& options) {
  const std::size_t decimation = options.decimation.value_or(file.decimation());
  if (decimation > 2 && (options.undecimated || !file.unpadded)) {
    fail<UsageError>(
        "{}: {} with decimation by {}; leave out {}", file.set.name,
        options.undecimated ? "no transform takes a bank" : "a dual tree does not work", decimation,
        options.undecimated ? "--transform" : "--decimation");
  }
  if (decimation > 2) return {{file.unpadded->analysis, file.unpadded->synthesis, decimation}};
  std::vector<Draft> drafts;
  drafts.reserve(file.set.banks.size());
  for (const Bank& bank : file.set.banks) {
    drafts.emplace_back(bank, options.undecimated ? undecimated : 2);
  }
  return drafts;
}

SetVerdict examined(const FilterFile& file, const ProofOptions& options) {
  SetVerdict verdict{file.set};
  for (const Draft& draft : drafts_of(file, options)) {
    BankVerdict bank{draft, prove(draft, options.tolerance), properties(draft, options.tolerance),
                     stopband(draft.analysis[0], options.edge, draft.decimation)};
    std::optional<Finding> decimation;
    if (!bank.proof.pass && file.unpadded && !options.undecimated) {
      decimation =
          other_decimation({file.unpadded->analysis, file.unpadded->synthesis, draft.decimation});
    }
    bank.findings = decimation ? std::vector{*decimation} : diagnose(draft, options.tolerance);
    verdict.banks.push_back(std::move(bank));
  }
  return verdict;
}

std::string verdicts_text(const Arguments& arguments, const std::vector<SetVerdict>& verdicts,
                          const ReportStyle& style) {
  const bool as_json = arguments.has("--json");
  if (arguments.has("--all") && !as_json) return verdict_table(verdicts, style);
  std::string text;
  for (const SetVerdict& verdict : verdicts) {
    text +=
        as_json ? verdict_json(verdict) : (text.empty() ? "" : "\n") + verdict_page(verdict, style);
  }
  return text;
}

int run_verify_pr(const Arguments& arguments) {
  const ProofOptions options = chosen_proof_options(arguments);
  const RoundTrip round_trip(arguments);
  std::vector<SetVerdict> verdicts;
  if (arguments.has("--all")) {
    for (const std::string& name : catalogue_names()) {
      SetVerdict& verdict = verdicts.emplace_back(examined(catalogue_file(name), options));
      verdict.counts = !verdict.set.approximate;
    }
  }

  std::vector<std::string> named = arguments.operands();
  if (const auto filter = arguments.text("--filter")) named.push_back(*filter);
  if (named.empty() && verdicts.empty()) {
    named = {find_transform("dwt")->default_filter};
    if (!arguments.has("--signal") && has_piped_input()) {
      console::warn("checking " + named[0] + ", not standard input; to check that, add -");
    }
  }
  bool all_read = true;
  for (const std::string& name : named) {
    try {
      refuse_terminal_input(name, "filters");
      verdicts.push_back(examined(load_filter_file(name, console::note), options));
    } catch (const UsageError&) {
      throw;
    } catch (const Error& error) {  // one bad file does not hide the verdicts on the others
      console::error(error.what());
      all_read = false;
    }
  }

  const ReportStyle style{options.tolerance, round_trip.measure(verdicts),
                          console::wants_colour(STDOUT_FILENO)};
  console::print_coloured(verdicts_text(arguments, verdicts, style));
  const auto fails = [](const SetVerdict& verdict) { return verdict.counts && !verdict.pass(); };
  if (!all_read) return exit_unusable;
  return std::ranges::any_of(verdicts, fails) ? exit_check_failed : exit_done;
}

}  // namespace

Command verify_pr_command() {
  return {
      "verify-pr",
      "[FILTER...]",
      "Prove or refute that filter banks reconstruct perfectly",
      {"wavebank verify-pr mine.json --tol 1e-12",
       "wavebank verify-pr db4 bior4.4 --signal speech.wav -J 5",
       "wavebank verify-pr mine.json --transform swt", "wavebank verify-pr --all"},
      "A FILTER is a name from 'wavebank filters list', or a file of JSON or of plain text with a "
      "column per filter; the default is farras. "
      "The exit code is 1 if any fails.\n"
      "One level turns X(z) into T(z) X(z) + A(z) X(-z). The error bound sums the absolute "
      "coefficients of A(z), and of T(z) less a pure delay: no signal within [-1, 1] comes back "
      "with a larger error, rounding aside. The bound alone decides; the round trip is a "
      "demonstration. "
      "Decimation by M has M - 1 alias terms, and an undecimated transform has none.\n"
      "For a bank that fails, verify-pr tries the common mistakes, and reports one whose repair "
      "makes the bank "
      "reconstruct: a gain, a sign, a delay, filters unreversed, swapped or out of "
      "step, a mistyped tap, rounding, or another decimation. Filters and taps are numbered from "
      "0, as "
      "'wavebank filters show' prints them.\n"
      "The stopband is that of the analysis lowpass, measured against its peak. Without --edge, it "
      "starts where "
      "the response falls to the highest sidelobe, or if there is none at 0.75 / M cycles per "
      "sample.",
      {{"Proof",
        {{"--filter", 'f', "NAME|FILE", "The same as giving it as a FILTER"},
         {"--all", 0, "", "The whole catalogue, as a table; dmey is listed but not counted"},
         {"--tol", 0, "T", "The largest error bound that passes (default: 1e-10)"},
         bank_transform_option(
             ": swt and others that do not decimate need only T(z) (default: dwt)"),
         {"--decimation", 0, "M", "From 2 to 16 (default: the file's \"decimation\", or 2)"},
         {"--edge", 0, "F", "Where the stopband starts, in cycles per sample"},
         json_option(),
         quiet_option()}},
       RoundTrip::options(),
       signal_input_options()},
      run_verify_pr};
}

}  // namespace wavebank
