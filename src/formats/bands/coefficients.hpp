#pragma once

#include <array>
#include <span>

#include "base/sample_format.hpp"
#include "engine/kernels/kernels.hpp"

namespace wavebank {

// One channel's run of a band, to and from its stored bytes.

inline void encode_run(Precision precision, std::span<const double> values, char* bytes) {
  kernels().samples.encode(format_of(precision), std::array{values.data()}, values.size(), bytes);
}

inline void decode_run(Precision precision, std::span<const char> bytes, std::span<double> values) {
  kernels().samples.decode(format_of(precision), bytes.data(), values.size(),
                           std::array{values.data()});
}

}  // namespace wavebank
