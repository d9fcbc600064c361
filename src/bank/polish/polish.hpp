#pragma once

#include <optional>

#include <wavebank/bank.hpp>

namespace wavebank {

// A bank further than this from any exact one, in some tap, is taken to be wrong and not rounded.
inline constexpr double default_max_change = 1e-2;

struct Polished {
  Bank bank;
  double change = 0;  // the furthest that a tap moved
};

// The nearest bank that is exact to double precision and has the same zeros, symmetries and
// tightness, and as many as can be kept of the vanishing moments that `bank` nearly has.
// `max_change` limits what is given for those moments; the result may still be further away.
// Throws Error if the bank has more independent taps than can be solved for in seconds.
std::optional<Polished> polish(const Bank& bank, double max_change = default_max_change);

}  // namespace wavebank
