// The catalogue, one bank as a file, and the nearest exact bank.

#include <algorithm>
#include <utility>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <wavebank/verify.hpp>

#include "bank/polish/polish.hpp"
#include "bank/properties.hpp"
#include "cli/commands/filters_design.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "formats/filters/load.hpp"
#include "io/output.hpp"

namespace wavebank {
namespace {

std::string catalogue_row(const auto&... cells) {
  return fmt::format("{:<12} {:>8} {:>5} {:>8}  {:<13} {}\n", cells...);
}

// A dual-tree set is described by its later levels, which shape its wavelets.
std::string catalogue_entry(const FilterSet& set, bool as_json) {
  const Bank& bank = set.banks.back();
  const Properties found = properties(bank, default_tolerance);
  if (as_json) {
    const Json json{{"name", set.name},
                    {"channels", bank.channels()},
                    {"taps", bank.taps()},
                    {"kind", found.kind ? Json(bank_kinds[*found.kind]) : Json()},
                    {"vanishing_moments", found.vanishing_moments},
                    {"symmetry", symmetry_names(found)},
                    {"dual_tree", set.is_dual_tree()},
                    {"approximate", set.approximate},
                    {"source", set.source}};
    return json.dump() + '\n';
  }
  const std::string_view kind = found.kind ? bank_kinds[*found.kind] : "approximate";
  return catalogue_row(set.name, bank.channels(), bank.taps(),
                       fmt::to_string(fmt::join(found.vanishing_moments, ",")),
                       set.is_dual_tree() ? "dual tree" : kind,
                       std::ranges::count(found.symmetry, Symmetry::none) == 0 ? "yes" : "no");
}

int run_filters_list(const Arguments& arguments) {
  const bool as_json = arguments.has("--json");
  std::string text =
      as_json ? "" : catalogue_row("name", "channels", "taps", "moments", "kind", "linear phase");
  for (const std::string& name : catalogue_names()) {
    text += catalogue_entry(catalogue_file(name).set, as_json);
  }
  write_output({}, text);
  return exit_done;
}

void write_filter_file(const Arguments& arguments, const FilterSet& set) {
  const InputSet inputs = named_inputs(arguments);
  write_output(chosen_destination(arguments, inputs), filter_file_text(set));
}

int run_filters_show(const Arguments& arguments) {
  write_filter_file(arguments, load_filter_set(filter_operand(arguments), console::note));
  return exit_done;
}

Polished polished_within(double max_change, const Bank& bank, const std::string& where) {
  std::optional<Polished> polished;
  try {
    polished = polish(bank, max_change);
  } catch (const Error& error) {
    fail("{}: {}", where, error.what());
  }
  if (!polished) {
    fail<CheckFailed>(
        "{}: no exact bank with its zeros and symmetries was found nearby; wavebank verify-pr "
        "looks for other faults than rounding",
        where);
  }
  if (polished->change > max_change) {
    fail<CheckFailed>(
        "{}: the nearest exact bank moves a tap by {:.1e}, more than --max-change {:g}; raise "
        "that, or let wavebank verify-pr look for other faults than rounding",
        where, polished->change, max_change);
  }
  return std::move(*polished);
}

std::string polish_summary(const Bank& before, const Polished& after) {
  const double bound = verify(after.bank).error_bound;
  if (after.change == 0)
    return fmt::format("is exact already, with an error bound of {:.1e}", bound);
  return fmt::format(
      "taps moved by at most {:.1e}; error bound {:.1e} before, {:.1e} after; vanishing moments {}",
      after.change, verify(before).error_bound, bound,
      fmt::join(properties(after.bank, default_tolerance).vanishing_moments, ", "));
}

int run_filters_polish(const Arguments& arguments) {
  const double max_change = arguments.number("--max-change").value_or(default_max_change);
  const std::string& operand = filter_operand(arguments);
  const FilterSet given = load_filter_set(operand, console::note);
  const std::string file = operand == "-" ? given.name : operand;

  FilterSet exact{.name = given.name, .source = given.source};
  std::vector<std::string> summaries;
  for (std::size_t i = 0; i < given.banks.size(); ++i) {
    const std::string where = given.is_dual_tree() ? file + ": " + dual_tree_places[i] : file;
    const Polished polished = polished_within(max_change, given.banks[i], where);
    summaries.push_back(where + ": " + polish_summary(given.banks[i], polished));
    exact.banks.push_back(polished.bank);
  }
  if (exact.banks != given.banks) {
    exact.source += given.source.empty() ? "Polished by wavebank" : "; polished by wavebank";
  }
  write_filter_file(arguments, exact);
  for (const std::string& summary : summaries) console::note(summary);
  return exit_done;
}

}  // namespace

std::vector<Command> filters_commands() {
  const OptionGroup output = filter_output_options();
  return {
      {"filters list",
       "",
       "List the catalogue of filter banks",
       {"wavebank filters list", "wavebank filters list --json"},
       "Names, signs, order and padding are those of PyWavelets, so that results interchange. "
       "Every bank but dmey is exact to double precision. The moments are the vanishing moments of "
       "each analysis highpass.\n"
       "Other names work too: R's d4 to d20, la8 to la20 and c6 to c30; cdf97 and antonini for "
       "bior4.4; "
       "and cdf53 and legall53 for bior2.2. A note says how their coefficients differ from ours.",
       {{"Output", {json_option(), quiet_option()}}},
       run_filters_list},
      {"filters show",
       "FILTER",
       "Print a bank as a filter file",
       {"wavebank filters show db4", "wavebank filters show bior4.4 -o mine.json"},
       "A filter file is a JSON object, with an optional \"name\" and \"source\". It gives the "
       "taps as \"analysis\" and \"synthesis\", each a list of filters with the lowpass first; or "
       "as \"analysis\" alone, to be reversed and multiplied by \"synthesis_gain\" (default: 1); "
       "or "
       "as \"scaling\", the lowpass of an orthogonal bank; or by the keys of PyWavelets: "
       "\"dec_lo\", \"dec_hi\", \"rec_lo\" and \"rec_hi\". A dual-tree set has \"first_level\" and "
       "\"later_levels\", each with the banks \"re\" and \"im\".\n"
       "A filter file may also be plain text, as a paper or MATLAB prints taps. One column is a "
       "scaling filter, and several are analysis filters.\n"
       "Filters are causal and may have any lengths. They are shown as the transforms use them, "
       "padded with zeros to one even length L at which the delay is L - 1.",
       {output},
       run_filters_show},
      {"filters polish",
       "FILTER",
       "Turn rounded taps into the nearest exact bank",
       {"wavebank filters polish paper.json -o exact.json",
        "wavebank filters polish paper.json | wavebank verify-pr -"},
       "The bank keeps its zeros, its symmetries, its tightness and the vanishing moments that it "
       "nearly has. How far the taps moved is reported on standard error. The exit code is 1 if no "
       "exact bank is near enough. At most 512 taps may be independent of each other.\n"
       "A tap that was rounded to 0 stays 0, which costs a long filter accuracy and moments: give "
       "its small end taps with some digits of their own.",
       {{"Polish", {{"--max-change", 0, "D", "The furthest that a tap may move (default: 1e-2)"}}},
        output},
       run_filters_polish},
      filters_design_command(),
      filters_complete_command(),
  };
}

}  // namespace wavebank
