#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/job_control.hpp"
#include "formats/signal.hpp"
#include "io/spool.hpp"
#include "shrink/rules.hpp"

namespace wavebank {

// A whole signal in a temporary file, since its noise must be known before its first sample is
// cleaned. It can be read from several threads.
class Recording {
 public:
  Recording(SignalReader& signal, std::string name, const JobControl& control);

  const std::string& name() const { return name_; }
  std::uint64_t length() const { return length_; }
  std::size_t channels() const { return peaks_.size(); }
  // A power of two near the channel's peak. In this unit no square overflows or vanishes.
  double unit(std::size_t channel) const;
  // In that unit, and from any place: the signal is mirrored at both ends, so they never meet.
  void read(std::size_t channel, std::int64_t first, std::span<double> samples) const;

 private:
  std::string name_;
  Spool spool_;
  std::vector<double> peaks_;
  std::uint64_t length_ = 0;
};

// Surveys the noise of each channel, then denoises the signal in overlapping chunks and finishes
// the writer. Memory grows with 2^levels but not with the length, and the result is the same for
// any number of threads. The tree's mode is periodization.
void run_denoise(const Recording& signal, const Tree& tree, const Method& method,
                 SignalWriter& writer, const JobControl& control);

}  // namespace wavebank
