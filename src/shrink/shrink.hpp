#pragma once

#include <span>

#include "base/names.hpp"

namespace wavebank {

// A coefficient of magnitude m below the threshold t becomes 0. Any other is multiplied by 1 - t/m
// (soft), by 1 (hard) or by 1 - (t/m)^2 (garrote), as in PyWavelets.
enum class Shrink { soft, hard, garrote };

inline constexpr Names<Shrink, 3> shrinks{{"soft", "hard", "garrote"}};

void shrink(Shrink how, double threshold, std::span<double> values);

// Complex coefficients shrink by their magnitude, and keep their phase.
void shrink(Shrink how, double threshold, std::span<double> re, std::span<double> im);

}  // namespace wavebank
