#include "formats/arrays/npy.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <utility>

#include "engine/kernels/kernels.hpp"
#include "formats/audio/pcm.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

// IEEE 754 half precision: a sign, 5 bits of exponent and 10 of fraction.
double half_float(std::uint64_t bits) {
  const int exponent = static_cast<int>(bits >> 10 & 31);
  const auto fraction = static_cast<double>(bits & 1023);
  double size =
      exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
  if (exponent == 31) size = fraction == 0 ? HUGE_VAL : std::numeric_limits<double>::quiet_NaN();
  return bits >> 15 != 0 ? -size : size;
}

template <class Float>
double stored_float(const char* bytes) {
  Float value;
  std::memcpy(&value, bytes, sizeof value);
  return static_cast<double>(value);
}

double item_value(const NpyHeader& header, char* item) {
  const std::size_t width = header.width;
  if (header.big_endian) std::reverse(item, item + width);
  if (width > 8) return stored_float<long double>(item);
  const std::uint64_t bits = number_at({item, width}, 0, width);
  if (header.type == 'f') {
    if (width == 2) return half_float(bits);
    return width == 4 ? stored_float<float>(item) : stored_float<double>(item);
  }
  const std::size_t unused = 64 - 8 * width;
  if (header.type == 'i')
    return static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused);
  return static_cast<double>(bits);
}

// Refuses a shape that is no signal's, and turns a lone row into a column.
void check_signal_shape(NpyHeader& header, const std::string& file, const ReadOptions& options) {
  auto& shape = header.shape;
  if (shape.empty() || shape.size() > 2) {
    fail("{}: has shape {}; a signal has shape (samples,) or (samples, channels)", file,
         header.shape_text());
  }
  if (options.table.transpose && shape.size() == 2) {
    std::swap(shape[0], shape[1]);
    header.fortran_order = !header.fortran_order;
    return;
  }
  const std::uint64_t length = shape[0];
  const std::uint64_t channels = shape.size() == 2 ? shape[1] : 1;
  if (channels <= length || length == 0 || options.channels == channels) return;
  if (length > 1) {
    fail(
        "{}: shape {} reads as {} channels of {} samples; use --transpose, or confirm with "
        "--channels {}",
        file, header.shape_text(), channels, length, channels);
  }
  options.warn(fmt::format(
      "{}: took the lone row of shape {} as the signal; --channels {} takes it as one sample", file,
      header.shape_text(), channels));
  shape = {channels};
}

class NpyReader final : public SignalReader {
 public:
  NpyReader(Input input, NpyHeader header) : input_(std::move(input)), header_(std::move(header)) {
    const std::uint64_t channels = header_.shape.size() == 2 ? header_.shape[1] : 1;
    check_channel_count(channels, input_.name());
    info_ = {
        .kind = "npy", .length = header_.shape[0], .channels = default_channel_names(channels)};
    if (header_.type == 'f' && header_.width <= 4) info_.sample_format = SampleFormat::f32;
  }

  std::size_t read(Frames& frames, std::size_t count) override {
    const std::size_t channels = info_.channels.size();
    count = std::min<std::uint64_t>(count, *info_.length - done_);
    resize(frames, channels, count);
    std::vector<double*> runs;
    runs.reserve(channels);
    for (auto& channel : frames) runs.push_back(channel.data());
    if (header_.fortran_order) {
      for (std::size_t c = 0; c < channels; ++c)
        load(c * *info_.length + done_, count, {&runs[c], 1});
    } else {
      load(done_ * channels, count, runs);
    }
    done_ += count;
    return count;
  }

 private:
  // Reads `count` frames of interleaved runs, starting at item `first`.
  void load(std::uint64_t first, std::size_t count, std::span<double* const> runs) {
    bytes_.resize(count * runs.size() * header_.width);
    if (input_.file().read_at(input_.position() + first * header_.width, bytes_) != bytes_.size()) {
      fail("{}: became shorter while it was read", input_.name());
    }
    if (const auto format = header_.plain_format()) {
      return kernels().samples.decode(*format, bytes_.data(), count, runs);
    }
    for (std::size_t i = 0; i < count * runs.size(); ++i) {
      runs[i % runs.size()][i / runs.size()] = item_value(header_, &bytes_[i * header_.width]);
    }
  }

  Input input_;
  NpyHeader header_;
  Buffer<char> bytes_;
  std::uint64_t done_ = 0;
};

class NpyWriter final : public PcmWriter {
 public:
  NpyWriter(const File& out, const SignalInfo& info, SampleFormat format)
      : PcmWriter(out, format, {}),
        width_(width_of(format)),
        channels_(info.channels.size()),
        length_unknown_(!info.length) {
    out_.write(header(info.length.value_or(0)));
  }

  void finish() override {
    if (length_unknown_) out_.write_at(0, header(encoder_.frames()));
  }

 private:
  std::string header(std::uint64_t length) const {
    return npy_header_text({.width = width_, .shape = signal_shape(length, channels_)});
  }

  std::size_t width_;
  std::size_t channels_;
  bool length_unknown_;
};

}  // namespace

bool is_npy(Input& input) { return input.peek(npy_magic.size()) == npy_magic; }

std::unique_ptr<SignalReader> read_npy(Input input, const ReadOptions& options) {
  input.make_seekable();
  NpyHeader header = read_npy_header(input);
  header.require_real(input.name());
  const std::uint64_t present = input.size() - input.position();
  if (header.data_bytes() != present) {
    fail("{}: {}: shape {} takes {} bytes, and it has {}; save it again", input.name(),
         header.data_bytes() > present ? "is truncated" : "holds more than one array",
         header.shape_text(), header.data_bytes(), present);
  }
  check_signal_shape(header, input.name(), options);
  return read_array(std::move(input), std::move(header));
}

std::unique_ptr<SignalReader> read_array(Input items, NpyHeader header) {
  return std::make_unique<NpyReader>(std::move(items), std::move(header));
}

std::unique_ptr<SignalWriter> write_npy(Output& output, const SignalInfo& info,
                                        const Warn& /*warn*/) {
  if (!info.length) output.make_seekable();
  const SampleFormat format = is_float(info.sample_format) ? info.sample_format : SampleFormat::f64;
  return std::make_unique<NpyWriter>(output.file(), info, format);
}

}  // namespace wavebank
