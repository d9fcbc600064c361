#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include "base/names.hpp"

namespace wavebank {

// How one sample is stored: little-endian, and PCM as a fraction of 2^(bits-1).
enum class SampleFormat { u8, s16, s24, s32, f32, f64 };

inline constexpr Names<SampleFormat, 6> sample_formats{{"u8", "s16", "s24", "s32", "f32", "f64"}};

constexpr std::size_t width_of(SampleFormat format) {
  return std::array<std::size_t, 6>{1, 2, 3, 4, 4, 8}[static_cast<std::size_t>(format)];
}

constexpr bool is_float(SampleFormat format) { return format >= SampleFormat::f32; }

// Of arithmetic and of stored bands.
enum class Precision { f64, f32 };

inline constexpr Names<Precision, 2> precisions{{"f64", "f32"}};

constexpr SampleFormat format_of(Precision precision) {
  return precision == Precision::f32 ? SampleFormat::f32 : SampleFormat::f64;
}

}  // namespace wavebank
