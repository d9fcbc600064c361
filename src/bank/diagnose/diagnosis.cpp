#include "bank/diagnose/diagnosis.hpp"

#include <cmath>
#include <optional>

#include <fmt/core.h>

#include <wavebank/verify.hpp>

#include "bank/diagnose/repair_search.hpp"
#include "bank/gain.hpp"
#include "bank/polish/newton.hpp"
#include "bank/polish/polish.hpp"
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
  const std::optional<Draft> exact = ExactSolver().solve(draft, tied_taps(draft));
  if (exact && tap_distance(*exact, draft) <= default_max_change) {
    return Finding{
        fmt::format("{}, and an exact bank lies within {:.1e} of them", fault,
                    tap_distance(*exact, draft)),
        fmt::format("{}run 'wavebank filters polish' on the file", alone ? "" : "then ")};
  }
  // Rounding typically adds two thirds of a unit to the bound for each tap of a filter.
  if (error > 2 * unit * longest(draft.analysis)) return std::nullopt;
  return Finding{fault + ", which accounts for an error of this size",
                 "they are too coarse or too many to polish, so find them with more digits"};
}

Finding failing_terms(const Verification& proof, double tolerance) {
  const bool distorts = proof.distortion > tolerance / 2;
  const bool aliases = proof.alias > tolerance / 2;
  const std::string distortion =
      fmt::format("the distortion term is off by {:.2g}", proof.distortion);
  const std::string alias = fmt::format("the alias term is off by {:.2g}", proof.alias);
  return {distorts && aliases ? distortion + " and " + alias : (aliases ? alias : distortion),
          "no common slip explains that, so compare the taps with their source"};
}

// What is left once the slips are mended: a constant gain, rounding, or both.
std::optional<std::vector<Finding>> explain(Mended mended, double tolerance) {
  auto& [draft, findings] = mended;
  const Likeness like = likeness(draft);
  if (!(like.error < hopeless_error) || !std::isnormal(like.gain)) return std::nullopt;

  const double unit = decimal_unit(draft);
  const double gain = conventional_gain(draft, like.gain, like.error);
  if (gain != 1) {
    findings.push_back(gain_finding(draft, gain));
    for (Filter& filter : draft.synthesis) filter = scaled(filter, 1 / gain);
  }
  const double error = std::abs(like.gain / gain - 1) + like.error;
  if (error > tolerance && !is_exact(draft)) {
    const std::optional<Finding> rounding = rounding_finding(draft, error, unit, findings.empty());
    if (!rounding) return std::nullopt;
    findings.push_back(*rounding);
  }
  return findings;
}

}  // namespace

std::vector<Finding> diagnose(const Bank& bank, double tolerance) {
  const Verification proof = verify(bank, tolerance);
  if (proof.pass) return {};

  const Draft draft(bank);
  MendSearch search(draft, tolerance);
  test_filter_slips(search);
  test_tap_slips(search);
  const std::optional<std::vector<Finding>> findings = explain(search.best(), tolerance);
  if (!findings) return {failing_terms(proof, tolerance)};
  if (!findings->empty()) return *findings;

  // A bank is padded to suit its delay, unless that would make it too long.
  if (const std::size_t delay = likeness(draft).delay; delay != bank.taps() - 1) {
    return {{fmt::format("the delay is {} and not {}, and padding for it would pass the limit of "
                         "{} taps",
                         delay, bank.taps() - 1, limits::taps),
             "remove zeros from the ends of the filters"}};
  }
  return {{"the taps are as exact as double precision allows",
           fmt::format("use a tolerance above {:.1e}", proof.error_bound)}};
}

std::string one_line(const std::vector<Finding>& findings) {
  std::string line;
  for (const auto& [fault, mend] : findings) {
    line += fmt::format("{}{}; {}", line.empty() ? "" : "; and ", fault, mend);
  }
  return line;
}

}  // namespace wavebank
