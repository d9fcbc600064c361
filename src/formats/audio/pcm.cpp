#include "formats/audio/pcm.hpp"

#include <algorithm>
#include <chrono>
#include <cstring>
#include <limits>
#include <utility>

#include "base/words.hpp"
#include "engine/kernels/kernels.hpp"

namespace wavebank {
namespace {

class PcmReader final : public SignalReader {
 public:
  PcmReader(Input input, SignalInfo info, std::optional<std::uint64_t> declared,
            ReadOptions options, std::function<void(Input&)> after)
      : input_(std::move(input)),
        options_(std::move(options)),
        after_(std::move(after)),
        frame_bytes_(info.channels.size() * width_of(info.sample_format)),
        start_(input_.position()),
        declared_(declared),
        left_(declared.value_or(std::numeric_limits<std::uint64_t>::max())) {
    info_ = std::move(info);
    const std::size_t ahead =
        std::min(left_, std::max(options_.audio.look_ahead, 1UL) * frame_bytes_);
    if (!input_.seekable() && input_.peek(ahead).size() < ahead) input_.make_seekable();
    if (input_.seekable()) {
      left_ = std::min(left_, input_.size() - start_);
      check_amount(left_);
    }
    if (input_.seekable() || (declared_ && !options_.audio.allow_truncated)) {
      info_.length = left_ / frame_bytes_;
    }
  }

  std::size_t read(Frames& frames, std::size_t count) override {
    bytes_.resize(std::max(count * frame_bytes_, held_));
    fill();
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
      const auto patience = duration_cast<milliseconds>(deadline - steady_clock::now()).count();
      if (options_.audio.live && held_ >= frame_bytes_ &&
          !input_.ready_within(std::max(0L, patience))) {
        return;
      }
      const std::size_t wanted = std::min<std::uint64_t>(bytes_.size() - held_, left_);
      const std::size_t got = input_.read_some({bytes_.data() + held_, wanted});
      held_ += got;
      left_ = got == 0 ? 0 : left_ - got;
    }
  }

  void check_amount(std::uint64_t bytes) const {
    const std::uint64_t whole = bytes / frame_bytes_;
    // An odd number of bytes in a WAV file is followed by one more.
    const bool padded = info_.kind == "wav" && bytes % frame_bytes_ == 1 && bytes % 2 == 0;
    if (declared_ && whole < *declared_ / frame_bytes_) {
      report_truncation(input_.name(),
                        fmt::format("it has {} of {} samples", whole, *declared_ / frame_bytes_),
                        options_);
    } else if (bytes % frame_bytes_ != 0 && !padded) {
      report_truncation(
          input_.name(),
          fmt::format("it ends inside sample {}, at {} bytes a sample of all channels", whole + 1,
                      frame_bytes_),
          options_);
    }
  }

  void check_end() {
    const std::uint64_t bytes = input_.position() - start_;
    if (!input_.seekable()) {
      check_amount(bytes);
    } else if (bytes / frame_bytes_ != info_.length) {
      fail("{}: became shorter while it was read", input_.name());
    }
    if (declared_) after_(input_);
  }

  Input input_;
  ReadOptions options_;
  std::function<void(Input&)> after_;
  std::size_t frame_bytes_;
  std::uint64_t start_;
  std::optional<std::uint64_t> declared_;
  std::uint64_t left_;
  Buffer<char> bytes_;
  std::size_t held_ = 0;
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<SignalReader> read_pcm(Input input, SignalInfo info,
                                       std::optional<std::uint64_t> declared_bytes,
                                       const ReadOptions& options,
                                       std::function<void(Input&)> after) {
  return std::make_unique<PcmReader>(std::move(input), std::move(info), declared_bytes, options,
                                     std::move(after));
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

PcmEncoder::PcmEncoder(SampleFormat format, std::string file, Warn warn)
    : format_(format), file_(std::move(file)), warn_(std::move(warn)) {}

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
  return {bytes_.data(), bytes_.size()};
}

void PcmEncoder::report_clipping() const {
  if (clipped_ == 0) return;
  warn_(fmt::format("{}: {} clipped to the range of {}; WAV with --sample-format f32 keeps them",
                    file_, counted(clipped_, "sample"), sample_formats[format_]));
}

PcmWriter::PcmWriter(const File& out, SampleFormat format, Warn warn)
    : out_(out), encoder_(format, out.name(), std::move(warn)) {}

}  // namespace wavebank
