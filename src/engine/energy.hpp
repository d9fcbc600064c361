#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/band_layout.hpp"

// Energies are in extended precision, where no square of a double overflows.
namespace wavebank {

// What the coefficients from index `first` add to their band's energy. While a signal is still
// arriving, its length so far gives the same result as the whole.
long double energy_of(const Band& band, std::uint64_t first, std::span<const double> coefficients,
                      std::uint64_t signal_length);

// Each energy over their sum, or zeros for silence.
std::vector<double> shares_of(std::span<const long double> energies);

}  // namespace wavebank
