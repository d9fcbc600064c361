#pragma once

#include <cstddef>

#include <wavebank/bank.hpp>

#include "base/names.hpp"

// Banks from their specifications. Each function expects parameters within the stated limits.
namespace wavebank {

enum class Phase { minimum, least_asymmetric };

inline constexpr Names<Phase, 2> phase_names{{"minimum", "least-asymmetric"}};

inline constexpr int most_daubechies_moments = 100;

// The scaling filter of 2 * moments taps, each the double nearest to its exact value. The least
// asymmetric filter is as good reversed, and its direction is arbitrary.
Filter daubechies_scaling(int moments, Phase phase);

inline constexpr int most_stopband_taps = 128;

// The minimum-phase scaling filter whose stopband, from `edge` cycles per sample on, is as low as
// an orthogonal bank allows with at least so many vanishing moments. `taps` is even, 0.25 < edge <
// 0.5, and 0 <= moments <= taps / 2.
Filter best_stopband_scaling(int taps, double edge, int moments);

inline constexpr int most_double_density_zeros = 32;

// Selesnick's shortest three-channel tight frame whose lowpass has `lowpass_zeros` zeros at z = -1,
// and whose two wavelets have `moments` vanishing moments. 1 <= moments < lowpass_zeros.
Bank double_density_bank(int lowpass_zeros, int moments);

}  // namespace wavebank
