#include <wavebank/verify.hpp>

#include "bank/polynomial.hpp"

namespace wavebank {

Verification verify(const Bank& bank, double tolerance) {
  Transfer terms = transfer(bank.analysis(), bank.synthesis());
  terms.distortion[bank.taps() - 1] -= 1;
  const auto distortion = static_cast<double>(absolute_sum(terms.distortion));
  const auto alias = static_cast<double>(absolute_sum(terms.alias));
  return {distortion + alias <= tolerance, distortion + alias, distortion, alias};
}

}  // namespace wavebank
