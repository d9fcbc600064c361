#pragma once

namespace wavebank {

enum class SampleFormat { u8, s16, s24, s32, f32, f64 };

}  // namespace wavebank
