#include "jobs/compare.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "jobs/inverse.hpp"

namespace wavebank {
namespace {

class Comparison final : public SignalWriter {
 public:
  Comparison(SignalReader& signal, Precision precision, const std::string& file)
      : signal_(signal), precision_(precision), file_(file) {}

  void write(const Frames& frames) override {
    for (std::size_t done = 0; done < frame_count(frames);) {
      const std::size_t count = signal_.read(original_, frame_count(frames) - done);
      if (count == 0) fail<CheckFailed>("{}: became shorter while it was verified", file_);
      for (std::size_t c = 0; c < frames.size(); ++c) {
        for (std::size_t i = 0; i < count; ++i)
          note({c, position_ + i, original_[c][i], frames[c][done + i]});
      }
      done += count;
      position_ += count;
    }
  }

  void finish() override {
    const SampleFormat format = signal_.info().sample_format;
    const double half_step = std::ldexp(1, -8 * static_cast<int>(width_of(format)));
    const double rounding = peak_ * (precision_ == Precision::f32 ? 1e-4 : 1e-9);
    if (is_float(format) ? worst_.error() <= rounding : worst_.error() < half_step) return;
    fail<CheckFailed>(
        "{}: does not come back: channel {}, sample {} was {} and returns as {}; {}", file_,
        signal_.info().channels[worst_.channel], worst_.index, worst_.original, worst_.inverse,
        precision_ == Precision::f32 ? "try --precision f64" : "check the bank with verify-pr");
  }

  double largest_error() const { return worst_.error(); }

 private:
  struct Sample {
    std::size_t channel = 0;
    std::uint64_t index = 0;
    double original = 0;
    double inverse = 0;

    double error() const { return std::abs(inverse - original); }
  };

  void note(const Sample& sample) {
    peak_ = std::max(peak_, std::abs(sample.original));
    if (sample.error() > worst_.error()) worst_ = sample;
  }

  SignalReader& signal_;
  Precision precision_;
  const std::string& file_;
  Frames original_;
  std::uint64_t position_ = 0;
  double peak_ = 0;
  Sample worst_;
};

}  // namespace

double compare_inverse(std::unique_ptr<BandReader> bands, SignalReader& signal,
                       const std::string& file, const JobControl& control) {
  bands = invertible(std::move(bands));
  Comparison comparison(signal, bands->metadata().precision, file);
  run_inverse(*bands, comparison, control);
  return comparison.largest_error();
}

}  // namespace wavebank
