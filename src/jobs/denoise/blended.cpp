#include <algorithm>
#include <memory>
#include <utility>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/pipeline.hpp"
#include "base/words.hpp"
#include "formats/signal_formats.hpp"
#include "jobs/denoise/chunks.hpp"
#include "shrink/blend/blend.hpp"

namespace wavebank {
namespace {

// A signal streams only if no more samples than this, of all channels, must be held at once.
constexpr std::uint64_t most_held_values = 1 << 22;
constexpr std::size_t most_surveying_threads = 4;  // each takes up to 20 MiB
constexpr double spooling_ends = 0.15;             // the share of the whole time

// A table at the rate of audio is more likely from an oscilloscope or a vibration sensor.
SignalTraits traits_of(const SignalInfo& info, std::optional<std::uint64_t> length) {
  return {length.value_or(limits::signal_length), info.rate_hz,
          is_audio_rate(info.rate_hz) && !signal_format(info.kind).is_table};
}

Precision precision_for(SampleFormat format) {
  const bool fine = format == SampleFormat::s32 || format == SampleFormat::f64;
  return fine ? Precision::f64 : Precision::f32;
}

class BlendedJob {
 public:
  BlendedJob(const DenoiseJob& job, const BlendOptions& options)
      : job_(job),
        options_(options),
        held_(job.signal.held()),
        noises_(held_.frames.size()),
        findings_(held_.frames.size()) {}

  std::vector<DenoiseFindings> run() {
    take_in();
    const Blend& blend = *blends_.front();
    const std::size_t core = core_count();
    const std::size_t size = core + 2 * blend.halo();
    const double excerpt = recording_ ? 0 : size * noises_.size() * sizeof(double);
    excerpts_.resize(denoising_threads(job_, size * blend.bytes_per_sample() + excerpt, core));
    blends_.resize(excerpts_.size());
    prepare_noises();
    if (options_.live && !recording_) options_.live(core + blend.halo());

    const auto take = [&](std::size_t t, std::uint64_t first) {
      return take_chunk(t, first, core);
    };
    const auto denoise = [&](std::size_t t, std::size_t c, auto... arguments) {
      if (!blends_[t]) blends_[t] = new_blend();
      blends_[t]->denoise(channel(c, excerpts_[t]), noises_[c], arguments...);
    };
    write_chunks(job_, {excerpts_.size(), take, denoise},
                 job_.control.part(recording_ ? spooling_ends : 0, 1), findings_);
    return findings_;
  }

 private:
  std::unique_ptr<Blend> new_blend() const {
    return Blend::create(BlendPlan(traits_, options_.depth),
                         precision_for(job_.signal.info().sample_format));
  }

  // Reads as much of the signal as the choice of transforms and the noise need. A signal that is
  // longer than the halo gets the same transforms as an endless one.
  void take_in() {
    traits_ = traits_of(job_.signal.info(), {});
    blends_.push_back(new_blend());
    const std::uint64_t halo = blends_.front()->halo();
    const std::uint64_t most_held = most_held_values / noises_.size();
    std::uint64_t needed =
        options_.sigma || options_.noise_sample != nullptr ? 0 : limits::signal_length;
    if (options_.noise_range) needed = options_.noise_range->end.value_or(needed);
    if (needed <= most_held && (options_.live || 3 * halo <= most_held)) {
      job_.signal.read_until(std::max(needed, halo));
    } else {
      recording_.emplace(job_.signal, job_.control.part(0, spooling_ends));
    }
    const SignalTraits endless =
        std::exchange(traits_, traits_of(job_.signal.info(), held_.signal_length));
    if (BlendPlan(traits_, options_.depth) != BlendPlan(endless, options_.depth)) {
      blends_.front() = new_blend();
    }
  }

  std::size_t core_count() const {
    const Blend& blend = *blends_.front();
    if (options_.live && !recording_) return blend.alignment();
    const std::size_t most = std::min({blend.efficient_count(), chunk_values / noises_.size(),
                                       traits_.length + blend.alignment() - 1});
    return std::max<std::size_t>(most / blend.alignment(), 1) * blend.alignment();
  }

  Channel channel(std::size_t index, const Excerpt& excerpt) const {
    return recording_ ? recording_->channel(index) : excerpt.channel(index);
  }

  Noise noise_of(std::size_t c) const {
    if (options_.sigma) return white_noise(*options_.sigma);
    if (const Excerpt* sample = options_.noise_sample) {
      return noise_in_sample(sample->channel(c % sample->frames.size()), traits_);
    }
    const Channel whole = channel(c, held_);
    if (!options_.noise_range) return find_noise(whole, traits_);
    const auto [first, end] = *options_.noise_range;
    if (std::max(first + 1, end.value_or(0)) > whole.length() + 1) {
      fail("{}: has {}, so --noise reaches past its end", job_.name,
           counted(whole.length(), "sample"));
    }
    const std::uint64_t count = std::min(end.value_or(whole.length()), whole.length()) - first;
    if (count < shortest_noise_sample) {
      fail("{}: --noise names {} of it; give a stretch of at least {}", job_.name,
           counted(count, "sample"), shortest_noise_sample);
    }
    const auto fetch = [&, offset = first](std::uint64_t from, std::span<double> samples) {
      whole.read(offset + from, samples);
    };
    return noise_in_sample({count, fetch}, traits_);
  }

  void prepare_noises() {
    std::vector<std::size_t> channel_of(
        std::min({job_.control.threads, most_surveying_threads, noises_.size()}));
    std::size_t next = 0;
    const auto take = [&](std::size_t t) { return (channel_of[t] = next++) < noises_.size(); };
    const auto prepare = [&](std::size_t t) {
      const std::size_t c = channel_of[t];
      Noise noise = noise_of(c);
      findings_[c] = {noise.deviation(), noise.coloured, noise.drift.has_value(), noise.doubtful,
                      noise.mains_hz};
      noises_[c] = blends_.front()->prepare(std::move(noise), options_.strength);
    };
    run_pipeline(channel_of.size(), take, {{Stage::any_order, prepare}}, Start::on_all_threads);
  }

  std::size_t take_chunk(std::size_t thread, std::uint64_t first, std::size_t core) {
    if (!recording_) {
      const Blend& blend = *blends_.front();
      // The last chunk is filled up to its alignment, so its mirror image reaches further back.
      job_.signal.forget_before(first - std::min(first, blend.halo() + blend.alignment()));
      job_.signal.read_until(first + core + blend.halo());
      excerpts_[thread] = held_;
    }
    return std::min<std::uint64_t>(core, held_.end() - first);
  }

  const DenoiseJob& job_;
  const BlendOptions& options_;
  const Excerpt& held_;
  std::optional<Recording> recording_;  // unless the signal streams
  SignalTraits traits_;
  // For each channel:
  std::vector<BlendNoise> noises_;
  std::vector<DenoiseFindings> findings_;
  // For each thread:
  std::vector<std::unique_ptr<Blend>> blends_;
  std::vector<Excerpt> excerpts_;
};

}  // namespace

std::vector<DenoiseFindings> denoise_by_blend(const DenoiseJob& job, const BlendOptions& options) {
  return BlendedJob(job, options).run();
}

}  // namespace wavebank
