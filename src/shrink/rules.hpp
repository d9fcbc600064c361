#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/names.hpp"
#include "shrink/shrink.hpp"
#include "shrink/survey.hpp"

namespace wavebank {

// The textbook thresholds for a band whose noise has the deviation s, in a signal of N samples:
//   universal  s sqrt(2 ln N): VisuShrink, of Donoho and Johnstone (1994)
//   sure       the least unbiased estimate of the risk, or the band's own universal threshold
//              where it is sparse: SureShrink, of Donoho and Johnstone (1995)
//   bayes      s^2 over the deviation of the band's signal: BayesShrink, of Chang, Yu and
//              Vetterli (2000)
enum class Rule { universal, sure, bayes };

inline constexpr Names<Rule, 3> rules{{"universal", "sure", "bayes"}};

// How to denoise with one transform.
struct Method {
  std::optional<Rule> rule;      // with none, the two passes of shrink/denoiser.hpp
  Shrink shrink = Shrink::soft;  // goes with a rule
  std::optional<double> sigma;   // of white noise in the signal, if it is known
  bool per_level = false;        // each band shows its own noise
  double strength = 1;           // multiplies the cutoffs

  bool needs_survey() const { return !sigma || (rule && rule != Rule::universal); }
};

// For each band, the magnitude that parts noise from signal: the rule's threshold, or with no rule
// the deviation of the noise. The two parts of a complex band get the same. 0 leaves a band alone.
//
// A rule takes the noise from the median of the finest band. With no rule, that is lowered to the
// ceiling that any of the fine bands sets, which is what spares clean speech.
std::vector<double> cutoffs(const Method& method, const Survey& survey,
                            std::uint64_t signal_length);

// The deviation of the white noise that the cutoffs allow for, unless each band shows its own.
double white_sigma(const Method& method, const Survey& survey);

// A band in which a rule has measured a steady tone, and taken it for the noise.
std::optional<std::size_t> band_of_mistaken_tone(const Method& method, const Survey& survey);

}  // namespace wavebank
