#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/job_control.hpp"
#include "jobs/denoise/samples.hpp"
#include "shrink/rules.hpp"

// Denoises a signal in overlapping chunks. Memory does not grow with the length, and the result is
// the same for any number of threads.
namespace wavebank {

// What was found in one channel, and done to it. Deviations are in the signal's own units.
struct DenoiseFindings {
  std::optional<double> noise;  // unless each band was judged by itself
  bool coloured = false;
  bool drifting = false;
  bool doubtful = false;
  std::optional<int> mains_hz;
  std::string band_of_mistaken_tone;  // where a rule took a tone for the noise, if it did
  double input = 0;                   // about its mean
  double removed = 0;
};

struct DenoiseWriters {
  SignalWriter* cleaned;
  SignalWriter* residual;  // for what is removed; may be null
};

// One signal, and where it is to go.
struct DenoiseJob {
  std::string name;  // for messages
  SignalWindow& signal;
  const JobControl& control;
  // Called once, with the length if that has been learnt. The job finishes the writers.
  std::function<DenoiseWriters(std::optional<std::uint64_t> length)> start;
};

// The samples from `first` up to `end`, or up to the end of the signal.
struct SampleRange {
  std::uint64_t first;
  std::optional<std::uint64_t> end;
};

// The options of the default method. At most one of the first three is given.
struct BlendOptions {
  std::optional<double> sigma;
  std::optional<SampleRange> noise_range;  // of the signal itself
  const Excerpt* noise_sample = nullptr;   // with one channel, or as many as the signal
  double strength = 1;
  std::optional<int> depth;
  // If set, samples are written as early as can be, and this is told by how many they lag.
  std::function<void(std::uint64_t delay)> live;
};

// If the noise is known, the signal streams through. Otherwise it waits in a temporary file.
std::vector<DenoiseFindings> denoise_by_blend(const DenoiseJob& job, const BlendOptions& options);

// `tree_for` gives the transform for a length. Its mode is periodization.
std::vector<DenoiseFindings> denoise_by_one_transform(
    const DenoiseJob& job, const Method& method,
    const std::function<const Tree&(std::uint64_t length)>& tree_for);

}  // namespace wavebank
