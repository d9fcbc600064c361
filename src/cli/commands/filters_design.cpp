// The commands that make a bank: from a specification, or from its lowpass filters.

#include "cli/commands/filters_design.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include <wavebank/verify.hpp>

#include "bank/design/complete.hpp"
#include "bank/design/design.hpp"
#include "bank/properties.hpp"
#include "bank/response.hpp"
#include "base/words.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "formats/filters/load.hpp"
#include "io/output.hpp"

namespace wavebank {
namespace {

// No design is written with a larger error bound.
constexpr double design_tolerance = 1e-13;

// Rounding the taps to doubles puts a floor under the stopband at about this depth.
constexpr double deepest_stopband_db = 280;

struct Design {
  std::string name;
  std::string options;  // that make it again
  Bank bank;
  std::optional<double> edge;
};

// A required option, or one with a fallback. Every refusal gives the range.
int whole_in_range(const Arguments& arguments, const std::string& option, int least, int most,
                   std::optional<int> fallback = {}) {
  const std::string range = fmt::format("a whole number from {} to {}", least, most);
  if (!arguments.has(option)) {
    if (fallback) return *fallback;
    fail<UsageError>("{} needs {}: {}", arguments.operands()[0], option, range);
  }
  const std::optional<std::uint64_t> value = parse_whole(*arguments.text(option));
  if (!value || std::cmp_less(*value, least) || std::cmp_greater(*value, most)) {
    arguments.reject(option, "give " + range);
  }
  return static_cast<int>(*value);
}

Design daubechies_design(const Arguments& arguments) {
  const int moments = whole_in_range(arguments, "--moments", 1, most_daubechies_moments);
  const Phase phase = arguments.choice("--phase", phase_names).value_or(Phase::minimum);
  const std::string name = fmt::format("{}{}", phase == Phase::minimum ? "db" : "sym", moments);
  Filter scaling = daubechies_scaling(moments, phase);
  // The definition leaves the direction of a symlet open, so those of the catalogue keep theirs.
  if (phase == Phase::least_asymmetric && std::ranges::count(catalogue_names(), name) != 0) {
    const Filter customary = catalogue_file(name).columns.front();
    if (dot(reversed(scaling), customary) > dot(scaling, customary)) scaling = reversed(scaling);
  }
  return {name, fmt::format("--moments {} --phase {}", moments, phase_names[phase]),
          Bank::from_scaling(scaling)};
}

Design stopband_design(const Arguments& arguments) {
  const int taps = whole_in_range(arguments, "--taps", 2, most_stopband_taps);
  if (taps % 2 == 1) {
    arguments.reject("--taps", fmt::format("an orthogonal bank has an even length; give an even "
                                           "number from 2 to {}",
                                           most_stopband_taps));
  }
  constexpr std::string_view range = "above 0.25 and below 0.5 cycles per sample";
  if (!arguments.has("--edge")) fail<UsageError>("stopband needs --edge: {}", range);
  const double edge = arguments.text("--edge")->starts_with('-') ? 0 : *arguments.number("--edge");
  if (edge <= 0.25 || edge >= 0.5)
    arguments.reject("--edge", fmt::format("give a frequency {}", range));
  const int moments = whole_in_range(arguments, "--moments", 0, taps / 2, 0);
  return {fmt::format("stopband{}", taps),
          fmt::format("--taps {} --edge {} --moments {}", taps, edge, moments),
          Bank::from_scaling(best_stopband_scaling(taps, edge, moments)), edge};
}

Design double_density_design(const Arguments& arguments) {
  const std::string range =
      fmt::format("K0,K1 with 1 <= K1 < K0 <= {}, such as 6,3", most_double_density_zeros);
  if (!arguments.has("--zeros")) fail<UsageError>("double-density needs --zeros: {}", range);
  const std::vector<std::string> items = arguments.list("--zeros");
  const std::uint64_t zeros = parse_whole(items.front()).value_or(0);
  const std::uint64_t moments = parse_whole(items.back()).value_or(0);
  if (items.size() != 2 || moments < 1 || moments >= zeros || zeros > most_double_density_zeros) {
    arguments.reject("--zeros", "give " + range);
  }
  return {fmt::format("double-density{}.{}", zeros, moments),
          fmt::format("--zeros {},{}", zeros, moments),
          double_density_bank(static_cast<int>(zeros), static_cast<int>(moments))};
}

struct DesignMethod {
  std::string name;
  std::vector<std::string> options;
  Design (*design)(const Arguments&);
};

std::vector<DesignMethod> design_methods() {
  return {{"daubechies", {"--moments", "--phase"}, daubechies_design},
          {"stopband", {"--taps", "--edge", "--moments"}, stopband_design},
          {"double-density", {"--zeros"}, double_density_design}};
}

std::vector<std::string> design_method_names() {
  std::vector<std::string> names;
  for (const DesignMethod& method : design_methods()) names.push_back(method.name);
  return names;
}

// Verifies the bank, writes it, and says what it is like.
void write_made_bank(const Arguments& arguments, const FilterSet& set, double tolerance,
                     std::optional<double> edge) {
  const Bank& bank = set.banks.front();
  const Verification proof = verify(bank, tolerance);
  if (!proof.pass) {
    fail<CheckFailed>(
        "{}: the result has an error bound of {:.1e}, above {:g}, so it was not written", set.name,
        proof.error_bound, tolerance);
  }
  const InputSet inputs = named_inputs(arguments);
  write_output(chosen_destination(arguments, inputs), filter_file_text(set));
  const Properties found = properties(bank, default_tolerance);
  const Stopband lowpass = stopband(bank.analysis()[0], edge);
  console::note(fmt::format(
      "{}: {}, {} taps; error bound {:.1e}; vanishing moments {}; stopband {:.2f} dB down from "
      "{:.6g}{}",
      set.name, bank_kinds[*found.kind], bank.taps(), proof.error_bound,
      fmt::join(found.vanishing_moments, ", "), lowpass.attenuation_db, lowpass.edge,
      edge && lowpass.attenuation_db > deepest_stopband_db ? ", near the limit of double precision"
                                                           : ""));
}

int run_filters_design(const Arguments& arguments) {
  const std::vector<DesignMethod> methods = design_methods();
  const std::vector<std::string> names = design_method_names();
  if (arguments.operands().size() != 1) {
    fail<UsageError>("filters design takes one method; give {}", alternatives(names));
  }
  const std::string typed = lower_case(arguments.operands()[0]);
  const auto method = std::ranges::find(methods, typed, &DesignMethod::name);
  if (method == methods.end()) {
    fail<UsageError>("unknown method '{}'; {}", typed,
                     suggestion(typed, names, "give " + alternatives(names)));
  }
  for (const DesignMethod& other : methods) {
    for (const std::string& option : other.options) {
      if (std::ranges::count(method->options, option) == 0)
        arguments.no_effect({option}, "on " + typed);
    }
  }
  const Design design = method->design(arguments);
  write_made_bank(arguments,
                  {.name = design.name,
                   .source = fmt::format("wavebank filters design {} {}", typed, design.options),
                   .banks = {design.bank}},
                  design_tolerance, design.edge);
  return exit_done;
}

// The columns of plain text, a scaling filter, or the lowpass filters of a whole bank.
std::vector<Filter> given_lowpasses(const FilterFile& file, int channels,
                                    const std::string& where) {
  if (!file.unpadded)
    fail<UsageError>("{}: is a dual-tree set; give one or two lowpass filters", where);
  std::vector<Filter> lowpasses = file.columns;
  if (lowpasses.empty()) {
    lowpasses = {file.unpadded->analysis[0]};
    if (channels == 2) lowpasses.push_back(file.unpadded->synthesis[0]);
  }
  if (lowpasses.size() > (channels == 2 ? 2U : 1U)) {
    fail<UsageError>("{}: has {} columns; give {}", where, lowpasses.size(),
                     channels == 2 ? "one lowpass, or the analysis and the synthesis lowpass"
                                   : "one lowpass for --channels 3");
  }
  return lowpasses;
}

Completion completed(const std::vector<Filter>& lowpasses, int channels, const std::string& where) {
  try {
    if (channels == 3) return complete_tight_frame(lowpasses[0]);
    if (lowpasses.size() == 2) return complete_biorthogonal(lowpasses[0], lowpasses[1]);
    return complete_orthogonal(lowpasses[0]);
  } catch (const Error& error) {
    fail<CheckFailed>("{}: {}", where, error.what());
  }
}

int run_filters_complete(const Arguments& arguments) {
  const int channels = whole_in_range(arguments, "--channels", 2, 3, 2);
  const std::string& operand = filter_operand(arguments);
  FilterFile file = load_filter_file(operand, console::note);
  const std::string where = operand == "-" ? file.set.name : operand;
  const std::vector<Filter> lowpasses = given_lowpasses(file, channels, where);
  FilterSet set = std::move(file).usable_set(where);
  const Completion result = completed(lowpasses, channels, where);

  std::string made = fmt::format("wavebank filters complete --channels {}, from {}", channels,
                                 lowpasses.size() == 1 ? "one lowpass" : "two lowpasses");
  const auto record = [&](const std::string& step) {
    console::note(where + ": " + step);
    made += "; " + step;
  };
  if (result.scale != 1) record(fmt::format("the taps were multiplied by {:.10g}", result.scale));
  const double sum = tap_sum(result.bank.analysis()[0]);
  if (channels == 3 && std::abs(sum - std::numbers::sqrt2) > default_tolerance) {
    record(fmt::format(
        "the lowpass keeps its sum of {:.6g}, since no tight frame has it at sqrt(2), so "
        "the wavelets have no vanishing moments",
        sum));
  }
  if (result.change > 0) {
    record(
        fmt::format("the taps were moved by at most {:.1e} to make the bank exact", result.change));
  }
  set.source += (set.source.empty() ? "" : "; ") + made;
  set.approximate = false;
  set.banks = {result.bank};
  write_made_bank(arguments, set, default_tolerance, {});
  return exit_done;
}

}  // namespace

const std::string& filter_operand(const Arguments& arguments) {
  if (arguments.operands().size() != 1) {
    fail<UsageError>("{} takes one filter; give a name from 'wavebank filters list', or a file",
                     arguments.command());
  }
  refuse_terminal_input(arguments.operands()[0], "filters");
  return arguments.operands()[0];
}

OptionGroup filter_output_options() {
  return {"Output", {output_option("A JSON file"), force_option(), quiet_option()}};
}

Command filters_design_command() {
  return {
      "filters design",
      fmt::to_string(fmt::join(design_method_names(), "|")),
      "Design a bank from its specification",
      {"wavebank filters design daubechies --moments 60 -o db60.json",
       "wavebank filters design stopband --taps 32 --edge 0.3 --moments 2",
       "wavebank filters design double-density --zeros 6,3"},
      "daubechies gives the shortest orthogonal bank with so many vanishing moments. stopband "
      "gives "
      "the orthogonal bank of that length with the greatest attenuation from the edge on; it has "
      "one more moment than was asked for where that costs nothing. double-density gives "
      "Selesnick's shortest three-channel tight frame.\n"
      "The result is verified, then printed as a filter file whose \"source\" is the command that "
      "makes it. Its properties go to standard error.",
      {{"Design",
        {{"--moments", 0, "K",
          "Vanishing moments: 1 to 100 for daubechies; 0 (default) to half the taps for stopband"},
         {"--phase", 0, "P", "For daubechies: minimum (default) or least-asymmetric",
          phase_names.all()},
         {"--taps", 0, "L", "For stopband: an even length from 2 to 128"},
         {"--edge", 0, "F",
          "For stopband: where it starts, between 0.25 and 0.5 cycles per sample"},
         {"--zeros", 0, "K0,K1",
          "For double-density: the zeros of the lowpass at z = -1, and the vanishing moments of "
          "the "
          "wavelets; 1 <= K1 < K0 <= 32"}}},
       filter_output_options()},
      run_filters_design};
}

Command filters_complete_command() {
  return {
      "filters complete",
      "FILTER",
      "Make a whole bank from one lowpass filter, or two",
      {"echo 0.4830 0.8365 0.2241 -0.1294 | wavebank filters complete -",
       "echo 1 4 6 4 1 | wavebank filters complete - --channels 3"},
      "One column of plain text is the scaling filter of an orthogonal bank. Two are the analysis "
      "and the synthesis "
      "lowpass of a biorthogonal bank. With --channels 3, one column is the analysis lowpass of a "
      "tight frame. The taps may have any scale, and taps that are rounded are polished; both are "
      "reported on standard error.\n"
      "If there is no such bank, the exit code is 1, and the message says which condition fails "
      "and by how much.",
      {{"Completion", {{"--channels", 0, "N", "2 (default), or 3 for a tight frame", {"2", "3"}}}},
       filter_output_options()},
      run_filters_complete};
}

}  // namespace wavebank
