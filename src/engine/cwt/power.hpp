#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/cwt/voices.hpp"

namespace wavebank {

// A scalogram of one channel: each voice's mean squared magnitude over rows of so many samples. The
// last row may be shorter. No voice's step may be longer than a row.
template <class T>
class VoicePower {
 public:
  VoicePower(const Cwt& cwt, std::uint64_t row_samples);

  void push(std::span<const double> samples);
  void end() { reader_.end(); }
  // Sizes each voice's buffer to the rows that the next tile completes, which may be none. Returns
  // false if there is no tile yet, or no more.
  bool next(std::span<Buffer<double>> rows);
  // How many samples the tiles so far cover.
  std::uint64_t done() const { return done_; }

 private:
  // A row that is not complete yet.
  struct Sum {
    double power = 0;
    std::int64_t count = 0;
    double previous = 0;  // the row before it
  };

  const Cwt& cwt_;
  std::int64_t row_samples_;
  std::uint64_t done_ = 0;
  VoiceReader<T> reader_;
  std::vector<Sum> sums_;
  Buffer<T> narrowed_, values_;
};

}  // namespace wavebank
