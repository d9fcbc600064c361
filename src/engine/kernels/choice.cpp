#include <algorithm>
#include <array>
#include <cstdlib>

#include "base/errors.hpp"
#include "base/words.hpp"
#include "engine/kernels/kernels.hpp"

namespace wavebank {
namespace {

// Widest first. A cap that this processor does not reach is no error.
constexpr std::array<std::string_view, 5> instruction_sets{"avx512", "avx2", "sse4", "neon",
                                                           "scalar"};

const Kernels* widest_allowed() {
  const char* variable = std::getenv("WAVEBANK_SIMD");
  const std::string cap = lower_case(variable != nullptr ? variable : "");
  const auto rank = [](std::string_view name) { return std::ranges::find(instruction_sets, name); };
  if (!cap.empty() && rank(cap) == instruction_sets.end()) {
    fail<UsageError>("WAVEBANK_SIMD is '{}'; set it to avx512, avx2, sse4, neon or scalar", cap);
  }
  for (const Kernels& candidate : supported_kernels()) {
    if (cap.empty() || rank(candidate.name) >= rank(cap)) return &candidate;
  }
  return &supported_kernels().back();
}

const Kernels*& current_kernels() {
  static const Kernels* current = widest_allowed();
  return current;
}

}  // namespace

const Kernels& kernels() { return *current_kernels(); }

void use_kernels(const Kernels& chosen) { current_kernels() = &chosen; }

}  // namespace wavebank
