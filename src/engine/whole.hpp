#pragma once

#include <memory>
#include <span>

#include "engine/tree/tree.hpp"

namespace wavebank {

// Throws unless a signal can be that long.
std::uint64_t checked_length(std::uint64_t length);

// The inverse for coefficients that are cheap to fetch.
template <class T>
std::unique_ptr<Synthesis<T>> synthesis_in_memory(const Plan& plan, std::uint64_t length);

// The streaming engine on a signal that is all in memory. T is double or float.

template <class T>
void forward_whole(const Plan& plan, std::span<const T> signal, Bands<T>& bands);

// Throws unless the bands are those of a signal of that length.
template <class T>
void check_bands(const Plan& plan, const Bands<T>& bands, std::uint64_t length);

template <class T>
void inverse_whole(const Plan& plan, const Bands<T>& bands, std::span<T> signal);

}  // namespace wavebank
