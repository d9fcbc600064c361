#include <algorithm>
#include <limits>

#include "base/pipeline.hpp"
#include "engine/whole.hpp"
#include "jobs/denoise/chunks.hpp"
#include "shrink/denoiser.hpp"

namespace wavebank {
namespace {

// Each chunk is transformed periodically. The halo on either side absorbs the wrap-around error and
// is discarded; only the core is written.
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
  // The signal followed by its mirror image is truly periodic, and needs no halo.
  if (2 * length <= core + 2 * halo) return {length, 0, 2 * length};
  return {core, halo, core + 2 * halo};
}

class OneTransform {
 public:
  OneTransform(const DenoiseJob& job, const Recording& signal, const Tree& tree,
               const Method& method)
      : signal_(signal), tree_(tree), method_(method), cutoffs_(signal.channels()) {
    const Denoiser denoiser(tree, method);
    chunking_ = chunking_for(signal, tree.levels(), denoiser.reach());
    const double bytes = chunking_.size * (denoiser.bytes_per_sample() + sizeof(double));
    chunks_.resize(denoising_threads(job, bytes, chunking_.core));
    denoisers_.assign(chunks_.size(), denoiser);
  }

  DenoiseFindings find_cutoffs(std::size_t channel, const JobControl& control) {
    const Survey survey = method_.needs_survey() ? surveyed(channel, control) : Survey(tree_);
    Method scaled = method_;
    if (scaled.sigma) *scaled.sigma /= signal_.unit(channel);
    cutoffs_[channel] = cutoffs(scaled, survey, signal_.length());
    DenoiseFindings findings{.coloured = method_.per_level};
    if (!method_.per_level) findings.noise = white_sigma(scaled, survey) * signal_.unit(channel);
    if (const auto band = band_of_mistaken_tone(scaled, survey)) {
      findings.band_of_mistaken_tone = tree_.bands()[*band].family();
    }
    return findings;
  }

  ChunkSource source() {
    return {chunks_.size(), [this](std::size_t, std::uint64_t first) { return count_at(first); },
            [this](auto... arguments) { denoise(arguments...); }};
  }

 private:
  std::size_t count_at(std::uint64_t first) const {
    return std::min(chunking_.core, signal_.length() - first);
  }

  void load(std::size_t thread, std::size_t channel, std::uint64_t first) {
    chunks_[thread].resize(chunking_.size);
    signal_.channel(channel).read(static_cast<std::int64_t>(first - chunking_.halo),
                                  chunks_[thread], signal_.unit(channel));
  }

  Survey surveyed(std::size_t channel, const JobControl& control) {
    Survey survey(tree_);
    std::vector<Bands<double>> bands(chunks_.size());
    std::vector<std::uint64_t> firsts(chunks_.size());
    std::uint64_t next = 0;
    const auto take = [&](std::size_t t) {
      firsts[t] = next;
      next += count_at(next);
      return next > firsts[t];
    };
    const auto transform = [&](std::size_t t) {
      load(t, channel, firsts[t]);
      forward_whole<double>(tree_, chunks_[t], bands[t]);
    };
    const auto tally = [&](std::size_t t) {
      survey.add(chunks_[t], bands[t], chunking_.halo, count_at(firsts[t]));
      control.progress(firsts[t] + count_at(firsts[t]), signal_.length());
    };
    run_pipeline(chunks_.size(), take, {{Stage::any_order, transform}, {Stage::in_order, tally}});
    return survey;
  }

  void denoise(std::size_t thread, std::size_t channel, std::uint64_t first,
               std::span<double> samples, std::span<double> cleaned) {
    constexpr double largest = std::numeric_limits<double>::max();
    const double unit = signal_.unit(channel);
    load(thread, channel, first);
    const auto core = std::span(chunks_[thread]).subspan(chunking_.halo, samples.size());
    std::ranges::transform(core, samples.begin(), [&](double x) { return x * unit; });
    denoisers_[thread].denoise(cutoffs_[channel], chunks_[thread]);
    std::ranges::transform(core, cleaned.begin(),
                           [&](double x) { return std::clamp(x * unit, -largest, largest); });
  }

  const Recording& signal_;
  const Tree& tree_;
  const Method& method_;
  Chunking chunking_;
  std::vector<std::vector<double>> cutoffs_;  // for each channel
  // For each thread:
  std::vector<Buffer<double>> chunks_;
  std::vector<Denoiser> denoisers_;
};

}  // namespace

std::vector<DenoiseFindings> denoise_by_one_transform(
    const DenoiseJob& job, const Method& method,
    const std::function<const Tree&(std::uint64_t length)>& tree_for) {
  // The shares of the whole time by which the passes roughly end.
  constexpr double reading_ends = 0.05;
  constexpr double survey_ends = 0.25;
  const Recording signal(job.signal, job.control.part(0, reading_ends));
  OneTransform transform(job, signal, tree_for(signal.length()), method);
  const JobControl survey = job.control.part(reading_ends, survey_ends);
  const auto channels = static_cast<int>(signal.channels());
  std::vector<DenoiseFindings> findings(channels);
  for (int c = 0; c < channels; ++c) {
    findings[c] = transform.find_cutoffs(c, survey.pass(c + 1, channels));
  }
  write_chunks(job, transform.source(), job.control.part(survey_ends, 1), findings);
  return findings;
}

}  // namespace wavebank
