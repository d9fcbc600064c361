#include "bank/diagnose/diagnosis.hpp"

#include <cmath>
#include <optional>

#include <fmt/core.h>

#include "bank/diagnose/gain.hpp"
#include "bank/diagnose/repair_search.hpp"
#include "bank/polish/newton.hpp"
#include "bank/polish/polish.hpp"
#include "bank/proof.hpp"
#include "base/limits.hpp"

namespace wavebank {
namespace {

// Beyond this error bound no exact bank is near enough to be worth looking for.
constexpr double hopeless_error = 0.5;

// `unit` is the last decimal place of the taps as they were given, and `alone` whether this would
// be the only finding.
std::optional<Finding> rounding_finding(const Draft& draft, double error, double unit, bool alone) {
  const std::string fault = fmt::format(
      "the taps are {} rounded {}", alone ? "merely" : "also",
      unit > 0 ? fmt::format("to {:.0f} decimals", -std::log10(unit)) : "or slightly off");
  std::optional<Draft> exact;  // 'filters polish' works at a decimation of 2 only
  if (draft.decimation == 2) exact = ExactSolver().solve(draft, constrained_taps(draft));
  if (exact && tap_distance(*exact, draft) <= default_max_change) {
    return Finding{
        fmt::format("{}, and an exact bank lies within {:.1e} of them", fault,
                    tap_distance(*exact, draft)),
        fmt::format("{}run 'wavebank filters polish' on the file", alone ? "" : "then ")};
  }
  // Rounding typically adds two thirds of a unit to the bound for each tap of a filter.
  if (error > 2 * unit * longest(draft.analysis)) return std::nullopt;
  return Finding{fault + ", which accounts for an error of this size",
                 draft.decimation == 2
                     ? "they are too coarse or too many to polish, so find them with more digits"
                     : "find them with more digits, or raise --tol"};
}

Finding failing_terms(const Proof& proof, double tolerance) {
  const bool distorts = proof.distortion > tolerance / 2;
  const bool aliases = proof.alias > tolerance / 2;
  const bool several = proof.alias_terms.size() > 1;
  const std::string distortion =
      fmt::format("the distortion term is off by {:.2g}", proof.distortion);
  const std::string alias =
      fmt::format("the alias {} off by {:.2g}", several ? "terms are" : "term is", proof.alias);
  return {distorts && aliases ? distortion + " and " + alias : (aliases ? alias : distortion),
          several && proof.error_bound <= coarse_rounding_error
              ? "a pseudo-QMF bank is this near by design, so raise --tol if it is one"
              : "no common mistake explains that, so compare the taps with their source"};
}

// Why the constructor of Bank did not pad the filters to move their delay to L - 1.
Finding delay_finding(const Draft& draft, std::size_t delay) {
  const std::string fault = fmt::format("the delay is {} and not {}", delay, required_delay(draft));
  if (draft.decimation == undecimated && longest(draft.analysis) < limits::taps) {
    return {fault + ", and filters of one even length are taken as they are",
            "add a zero to the end of one filter, and the bank will be padded to suit its delay"};
  }
  return {
      fmt::format("{}, and padding for it would pass the limit of {} taps", fault, limits::taps),
      "remove zeros from the ends of the filters"};
}

// What is left once the mistakes are repaired: a constant gain, rounding, or both.
std::optional<std::vector<Finding>> explain(Repaired repaired, double tolerance) {
  auto& [draft, findings] = repaired;
  const DelayFit fit = fit_delay(draft);
  if (!(fit.error < hopeless_error) || !std::isnormal(fit.gain)) return std::nullopt;

  const double unit = decimal_unit(draft.analysis);
  const double gain = conventional_gain(draft, fit.gain, fit.error);
  if (gain != 1) {
    findings.push_back(gain_finding(draft, gain));
    for (Filter& filter : draft.synthesis) filter = scaled(filter, 1 / gain);
  }
  const double error = std::abs(fit.gain / gain - 1) + fit.error;
  if (error > tolerance && !is_exact(draft)) {
    const std::optional<Finding> rounding = rounding_finding(draft, error, unit, findings.empty());
    if (!rounding) return std::nullopt;
    findings.push_back(*rounding);
  }
  return findings;
}

// Empty if no cause fits.
std::vector<Finding> causes(const Draft& draft, const Proof& proof, double tolerance) {
  RepairSearch search(draft, tolerance);
  test_filter_mistakes(search);
  test_tap_mistakes(search);
  const std::optional<std::vector<Finding>> findings = explain(search.best(), tolerance);
  if (!findings) return {};
  if (!findings->empty()) return *findings;
  if (const std::size_t delay = fit_delay(draft).delay; delay != required_delay(draft)) {
    return {delay_finding(draft, delay)};
  }
  return {{"the taps are as exact as double precision allows",
           fmt::format("use a tolerance above {:.1e}", proof.error_bound)}};
}

}  // namespace

std::vector<Finding> diagnose(const Draft& draft, double tolerance) {
  const Proof proof = prove(draft, tolerance);
  if (proof.pass) return {};
  std::vector<Finding> findings = causes(draft, proof, tolerance);
  if (draft.decimation == 2 && proof.distortion <= tolerance && proof.alias > tolerance) {
    findings.insert(findings.begin(),
                    {"the distortion term holds, and only the alias term fails",
                     "none is needed for swt and other undecimated uses, where the bank inverts "
                     "as it is: see --transform swt"});
  }
  if (findings.empty()) findings.push_back(failing_terms(proof, tolerance));
  return findings;
}

std::optional<Finding> other_decimation(Draft draft) {
  // A bank for decimation by 4 also cancels its aliasing at 2, but with twice the gain.
  const DelayFit given = fit_delay(draft);
  if (std::abs(given.gain - 1) + given.error <= coarse_rounding_error) return std::nullopt;
  const std::size_t stated = draft.decimation;
  for (draft.decimation = draft.channels(); draft.decimation > 2; --draft.decimation) {
    const DelayFit fit = fit_delay(draft);
    if (!(fit.error <= coarse_rounding_error)) continue;
    if (draft.decimation == stated) break;
    const double gain = conventional_gain(draft, fit.gain, fit.error);
    return Finding{
        fmt::format(
            "the bank is made for decimation by {}, not {}: there its error bound is {:.1e}{}",
            draft.decimation, stated, std::abs(fit.gain / gain - 1) + fit.error,
            gain == 1 ? "" : fmt::format(", apart from a gain of {:.6g}", gain)),
        fmt::format(R"(check it with --decimation {0}, or with "decimation": {0} in its file; )"
                    "the transforms decimate by 2 only, and cannot use it",
                    draft.decimation)};
  }
  return std::nullopt;
}

std::string one_line(const std::vector<Finding>& findings) {
  std::string line;
  for (const auto& [fault, repair] : findings) {
    line += fmt::format("{}{}; {}", line.empty() ? "" : "; and ", fault, repair);
  }
  return line;
}

}  // namespace wavebank
