#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "formats/signal.hpp"
#include "io/input.hpp"

namespace wavebank {

// Interleaved little-endian samples: the body of raw, WAV and .npy files.

// Reads from where `input` stands: `declared_bytes` of samples, or with none all that there is.
// `after` gets the input where declared samples end.
std::unique_ptr<SignalReader> read_pcm(Input input, SignalInfo info,
                                       std::optional<std::uint64_t> declared_bytes,
                                       const ReadOptions& options,
                                       std::function<void(Input&)> after = {});

// Refuses a file that holds fewer samples than it declares, or warns if that is allowed.
void report_truncation(const std::string& file, const std::string& finding,
                       const ReadOptions& options);

// Turns blocks into bytes, counting what does not fit the format.
class PcmEncoder {
 public:
  PcmEncoder(SampleFormat format, std::string file, Warn warn);

  // Valid until the next call.
  std::string_view encode(const Frames& frames);
  std::uint64_t frames() const { return frames_; }
  void report_clipping() const;

 private:
  SampleFormat format_;
  std::string file_;
  Warn warn_;
  Buffer<char> bytes_;
  std::uint64_t frames_ = 0;
  std::uint64_t clipped_ = 0;
};

// Writes the samples between a header and a trailer.
class PcmWriter : public SignalWriter {
 public:
  PcmWriter(const File& out, SampleFormat format, Warn warn);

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
