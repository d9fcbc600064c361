#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/job_control.hpp"
#include "formats/signal.hpp"
#include "io/spool.hpp"
#include "shrink/channel.hpp"

// The two places where a signal waits to be denoised.
namespace wavebank {

// Consecutive samples of a signal, in memory.
struct Excerpt {
  std::uint64_t end() const { return first + frame_count(frames); }
  // It may be asked only for samples of the excerpt, which must outlive it.
  Channel channel(std::size_t index) const;

  std::uint64_t first = 0;
  Frames frames;
  std::optional<std::uint64_t> signal_length;  // once the end of the signal has been seen
};

// A signal that is read no further ahead than it is needed.
class SignalWindow {
 public:
  explicit SignalWindow(SignalReader& signal);

  const SignalInfo& info() const { return signal_.info(); }
  const Excerpt& held() const { return held_; }
  // Stops early at the end of the signal.
  void read_until(std::uint64_t end);
  void forget_before(std::uint64_t first);

 private:
  SignalReader& signal_;
  Excerpt held_;
  Frames block_;
};

// A whole signal in a temporary file, for when its noise must be found before its first sample is
// cleaned. It can be read from several threads.
class Recording {
 public:
  // Takes all that the window holds, and the rest of its signal.
  Recording(SignalWindow& signal, const JobControl& control);

  std::uint64_t length() const { return length_; }
  std::size_t channels() const { return peaks_.size(); }
  double unit(std::size_t channel) const { return unit_for(peaks_[channel]); }
  Channel channel(std::size_t index) const;

 private:
  Spool spool_;
  std::vector<double> peaks_;
  std::uint64_t length_ = 0;
};

}  // namespace wavebank
