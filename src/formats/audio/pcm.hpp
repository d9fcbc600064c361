#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "formats/signal.hpp"
#include "io/input.hpp"

namespace wavebank {

// Interleaved little-endian samples: the body of raw, WAV and .npy files.

// Where the samples end. By default that is at the end of the input.
struct PcmEnd {
  std::optional<std::uint64_t> declared_bytes;
  bool may_end_in_tags = false;       // GStreamer closes a streamed WAV with a LIST chunk
  std::function<void(Input&)> after;  // is given the input at the end of the declared samples
};

// Reads from the input's present position.
std::unique_ptr<SignalReader> read_pcm(Input input, SignalInfo info, PcmEnd end,
                                       const ReadOptions& options);

// Refuses a file that holds fewer samples than it declares, or warns if that is allowed.
void report_truncation(const std::string& file, const std::string& finding,
                       const ReadOptions& options);

// The bytes of one sample in a file, where mu-law and A-law take one.
std::size_t stored_width(const SignalInfo& info);

// Turns blocks into bytes, and counts the samples that are clipped.
class PcmEncoder {
 public:
  // `companding` is "ulaw" or "alaw" to store s16 in that way.
  PcmEncoder(SampleFormat format, std::string file, Warn warn, std::string companding = "");

  // Valid until the next call.
  std::string_view encode(const Frames& frames);
  std::uint64_t frames() const { return frames_; }
  void report_clipping() const;

 private:
  SampleFormat format_;
  std::string file_;
  Warn warn_;
  std::string companding_;
  Buffer<char> bytes_;
  std::uint64_t frames_ = 0;
  std::uint64_t clipped_ = 0;
};

// Writes the samples between a header and a trailer.
class PcmWriter : public SignalWriter {
 public:
  PcmWriter(const File& out, SampleFormat format, Warn warn, std::string companding = "");

  void write(const Frames& frames) override { out_.write(encoder_.encode(frames)); }
  void finish() override { encoder_.report_clipping(); }

 protected:
  const File& out_;
  PcmEncoder encoder_;
};

// Sizes `frames` and fills them from interleaved bytes.
void decode_frames(SampleFormat format, const char* bytes, std::size_t channels, std::size_t count,
                   Frames& frames);

}  // namespace wavebank
