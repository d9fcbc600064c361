#pragma once

#include <span>

#include "engine/tree.hpp"

namespace wavebank {

// The streaming engine on a signal that is all in memory. T is double or float.

template <class T>
void forward_whole(const Tree& tree, std::span<const T> signal, Bands<T>& bands);

template <class T>
void inverse_whole(const Tree& tree, const Bands<T>& bands, std::span<T> signal);

}  // namespace wavebank
