#include "jobs/denoise.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "base/pipeline.hpp"
#include "base/words.hpp"
#include "engine/boundary.hpp"
#include "engine/tree/whole.hpp"
#include "shrink/denoiser.hpp"

namespace wavebank {
namespace {

constexpr std::uint64_t chunk_values = 1 << 21;  // the most samples, of all channels, in a chunk
constexpr double thread_budget = 48 << 20;       // bytes; fewer threads run rather than pass it
constexpr double chunk_limit = 1 << 30;          // bytes

// The shares of the whole time by which the passes roughly end, so that progress runs only once.
constexpr double reading_ends = 0.05;
constexpr double survey_ends = 0.25;

// A chunk is a core with a halo on either side, which takes the harm of treating it as a circle.
struct Chunking {
  std::uint64_t core;
  std::uint64_t halo;
  std::uint64_t size;
};

Chunking chunking_for(const Recording& signal, int levels, std::uint64_t reach) {
  // Whole coefficients of the coarsest band, so that every chunk is decimated in the same phase.
  const auto aligned = [&](std::uint64_t n) { return (((n - 1) >> levels) + 1) << levels; };
  const std::uint64_t halo = aligned(reach);
  const std::uint64_t efficient = std::max<std::uint64_t>(4 * halo, 1 << 14);
  const std::uint64_t length = signal.length();
  const std::uint64_t core =
      aligned(std::min({efficient, chunk_values / signal.channels(), length}));
  // The signal and its mirror image are a true circle, which needs no halo.
  if (2 * length <= core + 2 * halo) return {length, 0, 2 * length};
  return {core, halo, core + 2 * halo};
}

class DenoiseJob {
 public:
  DenoiseJob(const Recording& signal, const Tree& tree, const Method& method,
             const JobControl& control)
      : signal_(signal), tree_(tree), method_(method), control_(control) {
    const Denoiser denoiser(tree, method);
    chunking_ = chunking_for(signal, tree.levels(), denoiser.reach());
    const double bytes = chunking_.size * (denoiser.bytes_per_sample() + sizeof(double)) +
                         chunking_.core * signal.channels() * sizeof(double);
    if (bytes > chunk_limit) {
      fail(
          "{}: denoising it at {} takes {:.1f} GiB of memory, past the limit of 1; give fewer with "
          "-J",
          signal.name(), counted(tree.levels(), "level"), bytes / chunk_limit);
    }
    chunks_.resize(std::clamp<std::size_t>(thread_budget / bytes, 1, control.threads));
  }

  std::vector<double> cutoffs_of(std::size_t channel) {
    Survey survey(tree_);
    std::vector<Bands<double>> bands(chunks_.size());
    const auto transform = [&](std::size_t t) {
      load(channel, chunks_[t]);
      forward_whole<double>(tree_, chunks_[t].samples, bands[t]);
    };
    const auto tally = [&](std::size_t t) {
      const Chunk& chunk = chunks_[t];
      survey.add(chunk.samples, bands[t], chunking_.halo, chunk.count);
      const std::uint64_t done = channel * signal_.length() + chunk.first + chunk.count;
      control_.progress_of_pass(reading_ends, survey_ends, done / signal_.channels(),
                                signal_.length());
    };
    if (method_.needs_survey()) for_each_chunk(transform, tally);
    Method scaled = method_;
    if (scaled.sigma) *scaled.sigma /= signal_.unit(channel);
    return cutoffs(scaled, survey, signal_.length());
  }

  void write_denoised(const std::vector<std::vector<double>>& cutoffs_by_channel,
                      SignalWriter& writer) {
    std::vector<Denoiser> denoisers(chunks_.size(), Denoiser(tree_, method_));
    std::vector<Frames> frames(chunks_.size());
    const auto denoise = [&](std::size_t t) {
      resize(frames[t], signal_.channels(), chunks_[t].count);
      for (std::size_t c = 0; c < signal_.channels(); ++c) {
        load(c, chunks_[t]);
        denoisers[t].denoise(cutoffs_by_channel[c], chunks_[t].samples);
        unload(c, chunks_[t], frames[t][c]);
      }
    };
    for_each_chunk(denoise, [&](std::size_t t) {
      writer.write(frames[t]);
      control_.progress_of_pass(survey_ends, 1, chunks_[t].first + chunks_[t].count,
                                signal_.length());
    });
  }

 private:
  struct Chunk {
    std::uint64_t first = 0;  // of the core, like the count
    std::size_t count = 0;
    Buffer<double> samples;
  };

  using Step = std::function<void(std::size_t thread)>;

  void for_each_chunk(const Step& any_order, const Step& in_order) {
    std::uint64_t next = 0;
    const auto take = [&](std::size_t t) {
      chunks_[t].first = next;
      chunks_[t].count = std::min(chunking_.core, signal_.length() - next);
      next += chunks_[t].count;
      return chunks_[t].count > 0;
    };
    run_pipeline(chunks_.size(), take,
                 {{Stage::any_order, any_order}, {Stage::in_order, in_order}});
  }

  void load(std::size_t channel, Chunk& chunk) const {
    chunk.samples.resize(chunking_.size);
    signal_.read(channel, static_cast<std::int64_t>(chunk.first - chunking_.halo), chunk.samples);
  }

  void unload(std::size_t channel, const Chunk& chunk, std::span<double> core) const {
    constexpr double largest = std::numeric_limits<double>::max();
    const double unit = signal_.unit(channel);
    for (std::size_t i = 0; i < core.size(); ++i) {
      core[i] = std::clamp(chunk.samples[chunking_.halo + i] * unit, -largest, largest);
    }
  }

  const Recording& signal_;
  const Tree& tree_;
  const Method& method_;
  const JobControl& control_;
  Chunking chunking_;
  std::vector<Chunk> chunks_;  // one a thread
};

}  // namespace

Recording::Recording(SignalReader& signal, std::string name, const JobControl& control)
    : name_(std::move(name)),
      spool_(signal.info().channels.size()),
      peaks_(signal.info().channels.size()) {
  for (Frames frames; signal.read(frames, block_values / channels()) > 0;) {
    for (std::size_t c = 0; c < channels(); ++c) {
      spool_.write(c, length_, frames[c]);
      double peak = peaks_[c];
      for (const double sample : frames[c]) peak = std::max(peak, std::abs(sample));
      peaks_[c] = peak;
    }
    length_ += frame_count(frames);
    control.progress_of_pass(0, reading_ends, length_, signal.info().length);
  }
}

double Recording::unit(std::size_t channel) const {
  return std::ldexp(1, std::ilogb(std::max(peaks_[channel], std::numeric_limits<double>::min())));
}

void Recording::read(std::size_t channel, std::int64_t first, std::span<double> samples) const {
  for (std::span<double> rest = samples; !rest.empty();) {
    const std::uint64_t place = wrapped(first, 2 * length_);
    const std::uint64_t to_turn = length_ - place % length_;
    const auto part = rest.first(std::min<std::uint64_t>(rest.size(), to_turn));
    const bool mirrored = place >= length_;
    spool_.read(channel, mirrored ? to_turn - part.size() : place, part);
    if (mirrored) std::ranges::reverse(part);
    first += std::ssize(part);
    rest = rest.subspan(part.size());
  }
  const double scale = 1 / unit(channel);
  for (double& sample : samples) sample *= scale;
}

void run_denoise(const Recording& signal, const Tree& tree, const Method& method,
                 SignalWriter& writer, const JobControl& control) {
  DenoiseJob job(signal, tree, method, control);
  std::vector<std::vector<double>> cutoffs_by_channel(signal.channels());
  for (std::size_t c = 0; c < signal.channels(); ++c) cutoffs_by_channel[c] = job.cutoffs_of(c);
  job.write_denoised(cutoffs_by_channel, writer);
  writer.finish();
}

}  // namespace wavebank
