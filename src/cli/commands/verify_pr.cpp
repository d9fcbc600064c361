#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>

#include "cli/commands/verify_pr_report.hpp"
#include "cli/commands/verify_pr_round_trip.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "cli/signal_input.hpp"
#include "formats/filters/filter_file.hpp"
#include "io/output.hpp"

namespace wavebank {
namespace {

// A pipe that a script merely inherited may stay silent for ever, so it is not waited for long.
bool has_piped_input() {
  constexpr int patience_ms = 250;
  pollfd input{STDIN_FILENO, POLLIN, 0};
  int waiting = 0;
  return ::isatty(STDIN_FILENO) == 0 && ::poll(&input, 1, patience_ms) > 0 &&
         ::ioctl(STDIN_FILENO, FIONREAD, &waiting) == 0 && waiting > 0;
}

SetVerdict examined(const std::string& name_or_path, double tolerance) {
  refuse_terminal_input(name_or_path, "filters");
  SetVerdict verdict{load_filter_set(name_or_path)};
  for (const Bank& bank : verdict.set.banks) {
    verdict.banks.push_back(
        {verify(bank, tolerance), properties(bank, tolerance), diagnose(bank, tolerance)});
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
  const double tolerance = arguments.number("--tol").value_or(default_tolerance);
  const RoundTrip round_trip(arguments);
  std::vector<SetVerdict> verdicts;
  if (arguments.has("--all")) {
    for (const std::string& name : catalogue_names()) {
      SetVerdict& verdict = verdicts.emplace_back(examined(name, tolerance));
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
      verdicts.push_back(examined(name, tolerance));
    } catch (const UsageError&) {
      throw;
    } catch (const Error& error) {  // one bad file does not hide the verdicts on the others
      console::error(error.what());
      all_read = false;
    }
  }

  const ReportStyle style{tolerance, round_trip.measure(verdicts),
                          console::wants_colour(STDOUT_FILENO)};
  write_output({}, verdicts_text(arguments, verdicts, style));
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
       "wavebank verify-pr db4 bior4.4 --signal speech.wav -J 5", "wavebank verify-pr --all"},
      "A FILTER is a name from 'wavebank filters list' or a JSON file; the default is farras. "
      "The exit code is 1 if any fails.\n"
      "One level turns X(z) into T(z) X(z) + A(z) X(-z). The error bound sums the absolute "
      "coefficients of A(z), and of T(z) less a pure delay: no signal within [-1, 1] comes back "
      "with a larger error, rounding aside. It alone decides; the round trip is a demonstration.\n"
      "For a bank that fails, the usual slips are mended one by one, and one that makes it "
      "reconstruct is reported: a gain, a sign, a delay, filters unreversed, swapped or out of "
      "step, a mistyped tap, or rounding. Filters and taps are numbered from 0, as "
      "'wavebank filters show' prints them.",
      {{"Proof",
        {{"--filter", 'f', "NAME|FILE", "The same as giving it as a FILTER"},
         {"--all", 0, "", "The whole catalogue, as a table; dmey is listed but not counted"},
         {"--tol", 0, "T", "The largest error bound that passes (default: 1e-10)"},
         json_option(),
         quiet_option()}},
       RoundTrip::options(),
       signal_input_options()},
      run_verify_pr};
}

}  // namespace wavebank
