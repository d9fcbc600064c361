#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "formats/bands/metadata.hpp"

// What a bank looks like, as tables that are computed while they are read.
namespace wavebank {

enum class Side { synthesis, analysis };

inline constexpr Names<Side, 2> sides{{"synthesis", "analysis"}};

// The set that synthesises with the functions that `filter` analyses with.
FilterSet dual_of(FilterSet filter);

// The columns t, phi and psi after `levels` levels; psi_1, psi_2, .. for more channels, and phi_re,
// phi_im, psi_re, psi_im for a dual tree.
std::unique_ptr<SignalReader> wavelet_functions(const FilterSet& filter, int levels);

// The inverse transform of bands that are zero but for a single 1.
std::unique_ptr<SignalReader> unit_response(const Metadata& metadata, std::size_t band,
                                            std::uint64_t index);

// The column frequency, from 0 to 0.5 cycles per sample, and the magnitude of each filter there:
// h0, h1, .. or for synthesis g0, g1, .., bank after bank. With `floor_db`, they are in dB, and
// none is below that.
std::unique_ptr<SignalReader> frequency_responses(const FilterSet& filter, Side side,
                                                  std::optional<double> floor_db);

}  // namespace wavebank
