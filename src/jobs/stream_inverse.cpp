#include "jobs/stream_inverse.hpp"

#include <algorithm>
#include <utility>

namespace wavebank {
namespace {

// A stream is inverted as it arrives only if no more than this must wait, over all channels.
constexpr std::size_t most_live_samples = 1 << 20;
constexpr std::size_t most_live_values = 1 << 25;
// Rebuilding a few samples at a time repeats work where the stretches overlap. Up to this length of
// stretch the cost is small, and samples leave as soon as they can.
constexpr std::size_t cheap_stretch = 2048;

}  // namespace

bool StreamInverse::can_invert(const Metadata& metadata) {
  const BandLayout& layout = *metadata.layout;
  const std::uint64_t waiting = layout.reach * metadata.channels();
  return !layout.forward_wraps && waiting <= most_live_samples &&
         waiting * layout.values_per_sample() <= most_live_values;
}

StreamInverse::StreamInverse(Metadata metadata, std::vector<double> gains, std::string file,
                             SignalWriter& writer)
    : metadata_(std::move(metadata)),
      gains_(std::move(gains)),
      file_(std::move(file)),
      writer_(writer),
      reconstructor_(Reconstructor::of(metadata_, file_)),
      held_(gains_.size(), {0, Frames(metadata_.channels())}),
      arrived_(gains_.size()) {}

void StreamInverse::write(const BandBlock& block) {
  for (std::size_t b = 0; b < held_.size(); ++b) {
    const std::size_t count = block.runs[b].count();
    const double gain = gains_[b];
    arrived_[b] += count;
    for (std::size_t c = 0; gain != 0 && count > 0 && c < metadata_.channels(); ++c) {
      Buffer<double>& values = held_[b].frames[c];
      values.resize(values.size() + count);
      std::ranges::transform(block.runs[b].frames[c], values.end() - count,
                             [gain](double value) { return gain * value; });
    }
  }
  const BandLayout& layout = *metadata_.layout;
  const std::uint64_t ready = std::min(block.covered, layout.computable(arrived_));
  if (block.covered - ready > layout.reach + layout.delay + layout.stride - 1) {
    fail("{}: the band stream is damaged: a band lags the others; make it again", file_);
  }
  const std::size_t least = metadata_.recipe.parts ? 1 : metadata_.plan->least_render();
  if (least > cheap_stretch && ready - written_ < least) return;
  write_until(ready);
  drop_used_coefficients();
}

void StreamInverse::finish(std::uint64_t signal_length) {
  // The last samples may depend on where the signal ends, which a pipe tells only now.
  if (!metadata_.signal.length) {
    metadata_.signal.length = signal_length;
    reconstructor_ = Reconstructor::of(metadata_, file_);
  }
  write_until(signal_length);
  writer_.finish();
}

void StreamInverse::write_until(std::uint64_t end) {
  if (end == written_) return;
  resize(frames_, metadata_.channels(), end - written_);
  for (std::size_t c = 0; c < frames_.size(); ++c) {
    const auto fetch = [&](std::size_t band, std::uint64_t first, std::span<double> values) {
      if (gains_[band] == 0) return false;
      const BandBlock::Run& run = held_[band];
      std::copy_n(run.frames[c].begin() + (first - run.first), values.size(), values.begin());
      return true;
    };
    reconstructor_->render(written_, frames_[c], fetch);
  }
  writer_.write(frames_);
  written_ = end;
}

void StreamInverse::drop_used_coefficients() {
  for (std::size_t b = 0; b < held_.size(); ++b) {
    const Band& band = metadata_.bands()[b];
    BandBlock::Run& run = held_[b];
    const std::uint64_t used =
        (written_ - std::min(written_, band.lookbehind)) / band.spacing - run.first;
    if (gains_[b] == 0 || used < run.count() / 4) continue;  // not yet worth moving the rest
    for (auto& values : run.frames) values.erase(values.begin(), values.begin() + used);
    run.first += used;
  }
}

}  // namespace wavebank
