#pragma once

#include <memory>
#include <string>

#include "formats/arrays/named_arrays.hpp"

namespace wavebank {

// The signal in a file of named arrays: those of `options.variables`, or else the only array of
// numbers, or vectors of one length as channels. Time runs along a matrix's longer dimension. A
// rising vector named as time is the axis, and a scalar named as a sample rate is the rate.
// The reader does not need `arrays` to stay alive.
std::unique_ptr<SignalReader> read_array_signal(const NamedArrays& arrays, const std::string& kind,
                                                const ReadOptions& options);

}  // namespace wavebank
