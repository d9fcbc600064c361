#include "jobs/denoise/chunks.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/pipeline.hpp"

namespace wavebank {
namespace {

constexpr double denoising_budget = 80 << 20;  // bytes; fewer threads run rather than pass it
constexpr double denoising_limit = 1 << 30;    // bytes

// The sums from which a channel's deviations follow. A long double holds the square of any double.
struct ChannelSums {
  ChannelSums() = default;

  // Replaces the samples by what was removed from them.
  ChannelSums(std::span<double> samples, std::span<const double> cleaned) : count(samples.size()) {
    const double unit = unit_for(peak_of(samples));
    const double scale = 1 / unit;
    const double origin = samples.front() * scale;
    double sum = 0;
    double squares = 0;
    double removed_squares = 0;
    for (std::size_t i = 0; i < samples.size(); ++i) {
      const double value = samples[i] * scale - origin;
      sum += value;
      squares += value * value;
      samples[i] -= cleaned[i];
      removed_squares += (samples[i] * scale) * (samples[i] * scale);
    }
    const long double wide_unit = unit;
    mean = (origin + sum / count) * wide_unit;
    spread = std::max<long double>(0, squares - sum * sum / count) * wide_unit * wide_unit;
    removed = removed_squares * wide_unit * wide_unit;
  }

  void add(const ChannelSums& other) {
    const long double share = other.count / (count + other.count);
    spread += other.spread + (other.mean - mean) * (other.mean - mean) * count * share;
    mean += (other.mean - mean) * share;
    removed += other.removed;
    count += other.count;
  }

  long double count = 0;
  long double mean = 0;
  long double spread = 0;  // the sum of the squared distances from the mean
  long double removed = 0;
};

struct CleanedChunk {
  std::uint64_t first = 0;
  std::size_t count = 0;
  Frames cleaned;
  Frames residual;  // if it is not to be written, one buffer serves all channels
  std::vector<ChannelSums> sums;
};

}  // namespace

std::size_t denoising_threads(const DenoiseJob& job, double bytes, std::size_t core) {
  bytes += 2.0 * core * job.signal.info().channels.size() * sizeof(double);
  if (bytes > denoising_limit) {
    fail(
        "{}: denoising it takes {:.1f} GiB of memory, past the limit of 1; give fewer levels with "
        "-J",
        job.name, bytes / denoising_limit);
  }
  return std::clamp<std::size_t>(denoising_budget / bytes, 1, job.control.threads);
}

void write_chunks(const DenoiseJob& job, const ChunkSource& source, const JobControl& control,
                  std::vector<DenoiseFindings>& findings) {
  const std::optional<std::uint64_t> known_length = job.signal.held().signal_length;
  const std::optional<std::uint64_t> total = known_length ? known_length : job.signal.info().length;
  const DenoiseWriters writers = job.start(known_length);
  const std::size_t channels = findings.size();
  std::vector<CleanedChunk> chunks(source.threads);
  std::vector<ChannelSums> sums(channels);
  std::uint64_t next = 0;
  const auto take = [&](std::size_t t) {
    chunks[t].first = next;
    chunks[t].count = source.take(t, next);
    next += chunks[t].count;
    return chunks[t].count > 0;
  };
  const auto denoise = [&](std::size_t t) {
    CleanedChunk& chunk = chunks[t];
    resize(chunk.cleaned, channels, chunk.count);
    resize(chunk.residual, writers.residual != nullptr ? channels : 1, chunk.count);
    chunk.sums.clear();
    for (std::size_t c = 0; c < channels; ++c) {
      Buffer<double>& samples = chunk.residual[c % chunk.residual.size()];
      source.denoise(t, c, chunk.first, samples, chunk.cleaned[c]);
      chunk.sums.emplace_back(samples, chunk.cleaned[c]);
    }
  };
  const auto write = [&](std::size_t t) {
    const CleanedChunk& chunk = chunks[t];
    writers.cleaned->write(chunk.cleaned);
    if (writers.residual != nullptr) writers.residual->write(chunk.residual);
    for (std::size_t c = 0; c < channels; ++c) sums[c].add(chunk.sums[c]);
    control.progress(chunk.first + chunk.count, total);
  };
  run_pipeline(source.threads, take, {{Stage::any_order, denoise}, {Stage::in_order, write}});
  writers.cleaned->finish();
  if (writers.residual != nullptr) writers.residual->finish();
  for (std::size_t c = 0; c < channels; ++c) {
    findings[c].input = std::sqrt(sums[c].spread / sums[c].count);
    findings[c].removed = std::sqrt(sums[c].removed / sums[c].count);
  }
}

}  // namespace wavebank
