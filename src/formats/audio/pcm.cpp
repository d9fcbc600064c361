#include "formats/audio/pcm.hpp"

#include <algorithm>
#include <bit>
#include <chrono>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <utility>

#include "base/words.hpp"
#include "engine/kernels/kernels.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

constexpr std::size_t tag_list_header_bytes = 12;

// The offset of a WAV file's LIST chunk of tags. Samples match its eight letters once in 2^64.
std::size_t find_tag_list(std::string_view bytes) {
  std::size_t at = bytes.find("INFO", 8);
  while (at != std::string_view::npos && bytes.substr(at - 8, 4) != "LIST") {
    at = bytes.find("INFO", at + 1);
  }
  return at == std::string_view::npos ? at : at - 8;
}

// ITU-T G.711 stores a sign, a 3-bit exponent and a 4-bit mantissa, with some bits inverted.
int ulaw_code(int sample) {
  const unsigned biased = std::min(std::abs(sample) / 4 + 33, 0x1FFF);
  const unsigned exponent = std::bit_width(biased) - 6;
  return (sample < 0 ? 0x7F : 0xFF) ^ (exponent << 4 | (biased >> (exponent + 1) & 15));
}

int alaw_code(int sample) {
  const unsigned magnitude = std::min(std::abs(sample) / 16, 0x7FF);
  const unsigned exponent = std::bit_width(magnitude >> 4);
  const unsigned mantissa = magnitude >> (std::max(exponent, 1U) - 1) & 15;
  return (sample < 0 ? 0x55 : 0xD5) ^ (exponent << 4 | mantissa);
}

class PcmReader final : public SignalReader {
 public:
  PcmReader(Input input, SignalInfo info, PcmEnd end, ReadOptions options)
      : input_(std::move(input)),
        options_(std::move(options)),
        end_(std::move(end)),
        frame_bytes_(info.channels.size() * width_of(info.sample_format)),
        start_(input_.position()),
        left_(end_.declared_bytes.value_or(std::numeric_limits<std::uint64_t>::max())) {
    info_ = std::move(info);
    const std::size_t ahead =
        std::min(left_, std::max(options_.audio.look_ahead, 1UL) * frame_bytes_);
    if (!input_.seekable() && input_.peek(ahead).size() < ahead) input_.make_seekable();
    if (input_.seekable()) {
      left_ = std::min(left_, input_.size() - start_);
      if (end_.may_end_in_tags) {
        const std::size_t tail = std::min<std::uint64_t>(left_, 1 << 16);
        left_ -= tail - std::min(tail, find_tag_list(input_.peek_at(start_ + left_ - tail, tail)));
      }
      check_amount(left_);
    }
    if (input_.seekable() || (end_.declared_bytes && !options_.audio.allow_truncated)) {
      info_.length = left_ / frame_bytes_;
    }
  }

  std::size_t read(Frames& frames, std::size_t count) override {
    bytes_.resize(std::max(count * frame_bytes_, held_));
    fill();
    if (end_.may_end_in_tags && !input_.seekable()) stop_at_tags();
    count = held_ / frame_bytes_;
    decode_frames(info_.sample_format, bytes_.data(), info_.channels.size(), count, frames);
    held_ %= frame_bytes_;
    std::memmove(bytes_.data(), bytes_.data() + count * frame_bytes_, held_);
    if (count == 0 && !std::exchange(ended_, true)) check_end();
    return count;
  }

 private:
  // Live input is passed on after a few milliseconds at most. A pipe that keeps up is still read
  // in full blocks, which are faster and do not depend on timing.
  void fill() {
    using namespace std::chrono;
    const auto deadline = steady_clock::now() + 20ms;
    while (held_ < bytes_.size() && left_ > 0) {
      const auto wait_ms = duration_cast<milliseconds>(deadline - steady_clock::now()).count();
      if (options_.audio.live && held_ >= frame_bytes_ &&
          !input_.ready_within(std::max(0L, wait_ms))) {
        return;
      }
      const std::size_t wanted = std::min<std::uint64_t>(bytes_.size() - held_, left_);
      const std::size_t got = input_.read_some({bytes_.data() + held_, wanted});
      held_ += got;
      left_ = got == 0 ? 0 : left_ - got;
    }
  }

  // A pipe cannot be searched from its end, so each block is, with the first bytes of the next.
  void stop_at_tags() {
    if (tag_bytes_ > 0) return;
    std::string seen(bytes_.data(), held_);
    const std::size_t at = find_tag_list(seen.append(input_.peek(tag_list_header_bytes - 1)));
    if (at >= held_) return;
    tag_bytes_ = held_ - at + input_.skip(left_);
    held_ = at;
    left_ = 0;
  }

  void check_amount(std::uint64_t bytes) const {
    const std::uint64_t whole = bytes / frame_bytes_;
    // An odd number of bytes in a WAV file is followed by a byte of padding.
    const bool padded = info_.kind == "wav" && bytes % frame_bytes_ == 1 && bytes % 2 == 0;
    if (end_.declared_bytes && whole < *end_.declared_bytes / frame_bytes_) {
      report_truncation(
          input_.name(),
          fmt::format("it has {} of {} samples", whole, *end_.declared_bytes / frame_bytes_),
          options_);
    } else if (bytes % frame_bytes_ != 0 && !padded) {
      report_truncation(
          input_.name(),
          fmt::format("it ends inside sample {}, at {} bytes per sample of all channels", whole + 1,
                      frame_bytes_),
          options_);
    }
  }

  void check_end() {
    const std::uint64_t bytes = input_.position() - start_ - tag_bytes_;
    if (!input_.seekable()) {
      check_amount(bytes);
    } else if (bytes / frame_bytes_ != info_.length) {
      fail("{}: became shorter while it was read", input_.name());
    }
    if (end_.declared_bytes) end_.after(input_);
  }

  Input input_;
  ReadOptions options_;
  PcmEnd end_;
  std::size_t frame_bytes_;
  std::uint64_t start_;
  std::uint64_t left_;
  Buffer<char> bytes_;
  std::size_t held_ = 0;  // of bytes_, read but not yet decoded
  std::uint64_t tag_bytes_ = 0;
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<SignalReader> read_pcm(Input input, SignalInfo info, PcmEnd end,
                                       const ReadOptions& options) {
  return std::make_unique<PcmReader>(std::move(input), std::move(info), std::move(end), options);
}

std::size_t stored_width(const SignalInfo& info) {
  return info.companding.empty() ? width_of(info.sample_format) : 1;
}

void report_truncation(const std::string& file, const std::string& finding,
                       const ReadOptions& options) {
  if (!options.audio.allow_truncated) {
    fail("{}: is truncated: {}; add --allow-truncated to use what there is", file, finding);
  }
  options.warn(fmt::format("{}: is truncated: {}", file, finding));
}

void decode_frames(SampleFormat format, const char* bytes, std::size_t channels, std::size_t count,
                   Frames& frames) {
  resize(frames, channels, count);
  std::vector<double*> runs;
  runs.reserve(channels);
  for (auto& channel : frames) runs.push_back(channel.data());
  kernels().samples.decode(format, bytes, count, runs);
}

PcmEncoder::PcmEncoder(SampleFormat format, std::string file, Warn warn, std::string companding)
    : format_(format),
      file_(std::move(file)),
      warn_(std::move(warn)),
      companding_(std::move(companding)) {}

std::string_view PcmEncoder::encode(const Frames& frames) {
  std::vector<const double*> runs;
  runs.reserve(frames.size());
  for (const auto& channel : frames) {
    runs.push_back(channel.data());
    if (format_ == SampleFormat::f32 &&
        !kernels().samples.within(channel, std::numeric_limits<float>::max())) {
      fail("{}: a value overflows f32; use --sample-format f64", file_);
    }
  }
  const std::size_t count = frame_count(frames);
  bytes_.resize(count * frames.size() * width_of(format_));
  clipped_ += kernels().samples.encode(format_, runs, count, bytes_.data());
  frames_ += count;
  if (!companding_.empty()) {
    const auto code = companding_ == "ulaw" ? ulaw_code : alaw_code;
    const std::string_view linear(bytes_.data(), bytes_.size());
    for (std::size_t i = 0; i < linear.size() / 2; ++i) {
      bytes_[i] = static_cast<char>(code(static_cast<std::int16_t>(number_at(linear, 2 * i, 2))));
    }
    bytes_.resize(linear.size() / 2);
  }
  return {bytes_.data(), bytes_.size()};
}

void PcmEncoder::report_clipping() const {
  if (clipped_ == 0) return;
  warn_(fmt::format("{}: {} clipped to the range of {}; WAV with --sample-format f32 keeps them",
                    file_, counted(clipped_, "sample"), sample_formats[format_]));
}

PcmWriter::PcmWriter(const File& out, SampleFormat format, Warn warn, std::string companding)
    : out_(out), encoder_(format, out.name(), std::move(warn), std::move(companding)) {}

}  // namespace wavebank
