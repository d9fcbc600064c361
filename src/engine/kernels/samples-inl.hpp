// Sample conversion and channel splitting. Included once for each instruction set: these loops are
// simple enough for the compiler to vectorise, given the format and the stride as constants.

HWY_BEFORE_NAMESPACE();
namespace wavebank::HWY_NAMESPACE {
namespace {

static_assert(std::endian::native == std::endian::little, "samples are stored little-endian");

template <class Stored>
HWY_INLINE Stored load_bytes(const char* bytes) {
  Stored value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

template <class Stored>
HWY_INLINE void store_bytes(char* bytes, Stored value) {
  std::memcpy(bytes, &value, sizeof value);
}

template <SampleFormat Format>
constexpr double full_scale = is_float(Format) ? 1 : 1ULL << (8 * width_of(Format) - 1);

template <SampleFormat Format>
HWY_INLINE double read_sample(const char* bytes) {
  using enum SampleFormat;
  if constexpr (Format == u8) return load_bytes<std::uint8_t>(bytes) - 128;
  if constexpr (Format == s16) return load_bytes<std::int16_t>(bytes);
  if constexpr (Format == s24) {
    return load_bytes<std::uint16_t>(bytes) + 65536 * load_bytes<std::int8_t>(bytes + 2);
  }
  if constexpr (Format == s32) return load_bytes<std::int32_t>(bytes);
  if constexpr (Format == f32) return load_bytes<float>(bytes);
  if constexpr (Format == f64) return load_bytes<double>(bytes);
}

// Returns whether the sample was clipped.
template <SampleFormat Format>
HWY_INLINE bool write_sample(char* bytes, double value) {
  using enum SampleFormat;
  if constexpr (is_float(Format)) {
    store_bytes<std::conditional_t<Format == f32, float, double>>(bytes, value);
    return false;
  } else {
    constexpr double scale = full_scale<Format>;
    const double rounded = __builtin_rint(value * scale);
    const double raised = rounded > -scale ? rounded : -scale;
    const double clamped = raised < scale - 1 ? raised : scale - 1;
    const auto step = static_cast<std::int32_t>(clamped);
    if constexpr (Format == u8) store_bytes<std::uint8_t>(bytes, step + 128);
    if constexpr (Format == s16 || Format == s24) store_bytes<std::uint16_t>(bytes, step);
    if constexpr (Format == s24) store_bytes<std::uint8_t>(bytes + 2, step >> 16);
    if constexpr (Format == s32) store_bytes(bytes, step);
    return clamped != rounded;
  }
}

// Calls `run(format, group, first, stride)` for the channels: mono and stereo whole, with every
// argument a constant, and others one by one.
template <std::size_t Index = 0, class Run>
HWY_INLINE void by_layout(SampleFormat format, std::size_t channels, const Run& run) {
  constexpr std::integral_constant<SampleFormat, static_cast<SampleFormat>(Index)> candidate;
  constexpr Constant<1> one;
  constexpr Constant<2> two;
  if constexpr (candidate != SampleFormat::f64) {
    if (format != candidate) return by_layout<Index + 1>(format, channels, run);
  }
  if (channels == 1) return run(candidate, one, 0, one);
  if (channels == 2) return run(candidate, two, 0, two);
  for (std::size_t c = 0; c < channels; ++c) run(candidate, one, c, channels);
}

template <SampleFormat Format, std::size_t Group, class Stride>
void decode_run(const char* HWY_RESTRICT bytes, Stride stride, std::size_t count,
                double* HWY_RESTRICT left, double* HWY_RESTRICT right) {
  constexpr std::size_t width = width_of(Format);
  for (std::size_t i = 0; i < count; ++i) {
    const char* frame = bytes + i * stride * width;
    left[i] = read_sample<Format>(frame) / full_scale<Format>;
    if constexpr (Group == 2) right[i] = read_sample<Format>(frame + width) / full_scale<Format>;
  }
}

template <SampleFormat Format, std::size_t Group, class Stride>
std::uint64_t encode_run(const double* left, const double* right, std::size_t count, Stride stride,
                         char* HWY_RESTRICT bytes) {
  constexpr std::size_t width = width_of(Format);
  std::uint64_t clipped = 0;
  for (std::size_t i = 0; i < count; ++i) {
    char* frame = bytes + i * stride * width;
    clipped += write_sample<Format>(frame, left[i]);
    if constexpr (Group == 2) clipped += write_sample<Format>(frame + width, right[i]);
  }
  return clipped;
}

inline void decode(SampleFormat format, const char* bytes, std::size_t count,
                   std::span<double* const> channels) {
  by_layout(format, channels.size(), [&](auto stored, auto group, std::size_t c, auto stride) {
    decode_run<stored, group>(bytes + c * width_of(stored), stride, count, channels[c],
                              group == 2 ? channels[1] : nullptr);
  });
}

inline std::uint64_t encode(SampleFormat format, std::span<const double* const> channels,
                            std::size_t count, char* bytes) {
  std::uint64_t clipped = 0;
  by_layout(format, channels.size(), [&](auto stored, auto group, std::size_t c, auto stride) {
    clipped += encode_run<stored, group>(channels[c], channels.back(), count, stride,
                                         bytes + c * width_of(stored));
  });
  return clipped;
}

// Without their signs, doubles are ordered as their bits are, and NaN comes after infinity.
inline bool within(std::span<const double> values, double limit) {
  constexpr std::int64_t all_but_sign = 0x7FFF'FFFF'FFFF'FFFF;
  const auto most = std::bit_cast<std::int64_t>(limit);
  std::int64_t negative_if_above = 0;
  for (const double value : values) {
    negative_if_above |= most - (std::bit_cast<std::int64_t>(value) & all_but_sign);
  }
  return negative_if_above >= 0;
}

}  // namespace
}  // namespace wavebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
