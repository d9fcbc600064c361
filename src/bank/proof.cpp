#include "bank/proof.hpp"

#include <algorithm>
#include <cmath>

namespace wavebank {

std::size_t required_delay(const Draft& draft) {
  return draft.decimation > 2 ? fit_delay(draft).delay : longest(draft.analysis) - 1;
}

Proof prove(const Draft& draft, double tolerance) {
  Transfer terms = transfer(draft);
  Proof proof;
  for (const Extended term : terms.alias_terms()) {
    proof.alias_terms.push_back(static_cast<double>(term));
    proof.alias += proof.alias_terms.back();
  }
  const std::size_t delay = required_delay(draft);
  terms.distortion[delay] -= 1;
  proof.distortion = static_cast<double>(absolute_sum(terms.distortion));
  proof.error_bound = proof.distortion + proof.alias;
  proof.pass = proof.error_bound <= tolerance;

  // Output sample n takes x[n - d] through the phase d - n, modulo M.
  for (Polynomial& phase : terms.phases) phase[delay] -= 1;
  for (std::size_t shift = 0; shift < draft.decimation; ++shift) {
    Extended error = 0;
    for (std::size_t d = 0; d < terms.distortion.size(); ++d) {
      error += std::abs(terms.phases[(d + shift) % draft.decimation][d]);
    }
    proof.worst_error = std::max(proof.worst_error, static_cast<double>(error));
  }
  return proof;
}

Verification verify(const Bank& bank, double tolerance) { return prove(bank, tolerance); }

}  // namespace wavebank
