#include "cli/commands/verify_pr_report.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "base/words.hpp"
#include "cli/console.hpp"
#include "cli/help.hpp"
#include "io/json.hpp"

namespace wavebank {
namespace {

double largest_round_trip_error(const SetVerdict& verdict) {
  return std::ranges::max(verdict.banks, {}, &BankVerdict::round_trip_error).round_trip_error;
}

std::string diagnosis_line(const SetVerdict& verdict) {
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < verdict.banks.size(); ++i) {
    const std::string line = one_line(verdict.banks[i].findings);
    if (line.empty()) continue;
    parts.push_back(verdict.set.is_dual_tree() ? fmt::format("{}: {}", dual_tree_places[i], line)
                                               : line);
  }
  return fmt::to_string(fmt::join(parts, ". "));
}

std::string outcome(bool pass, const ReportStyle& style) {
  const char* word = pass ? "PASS" : "FAIL";
  return style.colour ? fmt::format("\x1B[1;{}m{}\x1B[0m", pass ? 32 : 31, word) : word;
}

std::string report_row(std::string_view label, const std::string& text) {
  return filled(fmt::format("  {}", label), console::printable(text), 21);
}

std::string error_rows(const BankVerdict& verdict, const ReportStyle& style) {
  const Proof& proof = verdict.proof;
  const auto row = [](std::string_view label, double error, const std::string& remark) {
    return report_row(label, fmt::format("{:.1e} ({})", error, remark));
  };
  std::string rows =
      row("error bound", proof.error_bound, fmt::format("tolerance {:g}", style.tolerance)) +
      row("  distortion", proof.distortion, "T(z) against a pure delay");
  const std::size_t terms = proof.alias_terms.size();
  for (std::size_t l = 1; l <= terms; ++l) {
    rows += row(terms == 1 ? "  alias" : fmt::format("  alias {}", l), proof.alias_terms[l - 1],
                terms == 1 ? "A(z) against zero" : fmt::format("A_{}(z) against zero", l));
  }
  if (terms > 1) rows += row("worst error", proof.worst_error, "of any signal within [-1, 1]");
  return rows + row("round trip", verdict.round_trip_error, style.round_trip);
}

std::string property_rows(const BankVerdict& verdict) {
  const Properties& found = verdict.properties;
  std::string rows =
      report_row("gain", fmt::format("{:.10g}", found.gain)) +
      report_row("delay", counted(found.delay, "sample")) +
      report_row("frame bounds", fmt::format("{:.10g}", fmt::join(found.frame_bounds, " and "))) +
      report_row("stopband", fmt::format("{:.2f} dB down from {:.4g} cycles per sample",
                                         verdict.stopband.attenuation_db, verdict.stopband.edge)) +
      report_row("vanishing moments", fmt::to_string(fmt::join(found.vanishing_moments, ", "))) +
      report_row("symmetry", fmt::to_string(fmt::join(symmetry_names(found), ", ")));
  if (const auto& pair = found.orthogonality) {
    rows += report_row(
        "power symmetry",
        pair->power_sum ? fmt::format("yes, with a sum of {:.6g}", *pair->power_sum) : "no");
    rows += report_row("spectral reverse", pair->spectral_reverse ? "yes" : "no");
  }
  return rows;
}

std::string advice_rows(const BankVerdict& verdict) {
  std::string rows;
  for (const auto& [fault, repair] : verdict.findings) {
    rows += '\n' + report_row("diagnosis", fault) + report_row("repair", repair);
  }
  if (verdict.proof.pass && verdict.draft.decimation <= 2 && !verdict.properties.lowpass_first) {
    rows += '\n' + report_row("note",
                              "channel 0 is a highpass, yet transforms split it again as the "
                              "lowpass; exchange the channels on both sides");
  }
  return rows;
}

std::string bank_page(const std::string& title, const BankVerdict& verdict,
                      const ReportStyle& style) {
  const std::optional<BankKind> kind = verdict.properties.kind;
  const Draft& draft = verdict.draft;
  std::string sampling = draft.decimation == undecimated ? ", undecimated" : "";
  if (draft.decimation > 2) sampling = fmt::format(", decimated by {}", draft.decimation);
  return fmt::format("{}  {}: {}, {} channels of {} taps{}\n", outcome(verdict.proof.pass, style),
                     console::printable(title), kind ? bank_kinds[*kind] : "does not reconstruct",
                     draft.channels(), std::max(longest(draft.analysis), longest(draft.synthesis)),
                     sampling) +
         error_rows(verdict, style) + property_rows(verdict) + advice_rows(verdict);
}

}  // namespace

const BankVerdict& SetVerdict::worst() const {
  return *std::ranges::max_element(banks, {},
                                   [](const auto& bank) { return bank.proof.error_bound; });
}

std::string verdict_json(const SetVerdict& verdict) {
  const Proof& proof = verdict.worst().proof;
  const Properties& found = verdict.worst().properties;
  const std::optional<Orthogonality>& pair = found.orthogonality;
  const Json json{{"name", verdict.set.name},
                  {"pass", proof.pass},
                  {"error_bound", proof.error_bound},
                  {"distortion", proof.distortion},
                  {"alias", proof.alias},
                  {"round_trip_error", largest_round_trip_error(verdict)},
                  {"gain", found.gain},
                  {"delay", found.delay},
                  {"kind", found.kind ? Json(bank_kinds[*found.kind]) : Json()},
                  {"frame_bounds", found.frame_bounds},
                  {"vanishing_moments", found.vanishing_moments},
                  {"symmetry", symmetry_names(found)},
                  {"power_symmetry", pair ? Json(pair->power_sum.has_value()) : Json()},
                  {"spectral_reverse", pair ? Json(pair->spectral_reverse) : Json()},
                  {"diagnosis", proof.pass ? Json() : Json(diagnosis_line(verdict))},
                  {"decimation", verdict.worst().draft.decimation},
                  {"alias_terms", proof.alias_terms},
                  {"worst_error", proof.worst_error},
                  {"stopband_edge", verdict.worst().stopband.edge},
                  {"stopband_attenuation_db", verdict.worst().stopband.attenuation_db}};
  return json.dump() + '\n';
}

std::string verdict_page(const SetVerdict& verdict, const ReportStyle& style) {
  const FilterSet& set = verdict.set;
  if (!set.is_dual_tree()) return bank_page(set.name, verdict.banks[0], style);
  std::string page = fmt::format("{}  {}: a dual-tree set, which passes if its four banks do\n",
                                 outcome(verdict.pass(), style), console::printable(set.name));
  for (std::size_t i = 0; i < set.banks.size(); ++i) {
    page += '\n' + bank_page(dual_tree_places[i], verdict.banks[i], style);
  }
  return page;
}

std::string verdict_table(const std::vector<SetVerdict>& verdicts, const ReportStyle& style) {
  const auto row = [](const auto&... cells) {
    return fmt::format("{:4}  {:<12} {:>11} {:>11}  {}\n", cells...);
  };
  const auto figure = [](double error) { return fmt::format("{:.1e}", error); };
  std::string table = row("", "name", "error bound", "round trip", "kind");
  std::size_t counting = 0;
  std::size_t passing = 0;
  for (const SetVerdict& verdict : verdicts) {
    const std::optional<BankKind> kind = verdict.worst().properties.kind;
    const std::string remark = kind ? std::string(bank_kinds[*kind]) : diagnosis_line(verdict);
    table += row(verdict.counts ? outcome(verdict.pass(), style) : "-",
                 console::printable(verdict.set.name), figure(verdict.worst().proof.error_bound),
                 figure(largest_round_trip_error(verdict)),
                 verdict.counts ? remark : "approximate by design, and not counted");
    counting += verdict.counts ? 1 : 0;
    passing += verdict.counts && verdict.pass() ? 1 : 0;
  }
  return table + fmt::format("\n{} of {} pass at a tolerance of {:g}.\nRound trip: {}.\n", passing,
                             counting, style.tolerance, console::printable(style.round_trip));
}

}  // namespace wavebank
