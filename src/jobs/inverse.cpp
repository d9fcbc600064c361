#include "jobs/inverse.hpp"

#include <algorithm>
#include <utility>

#include "base/pipeline.hpp"
#include "jobs/reconstructor.hpp"

namespace wavebank {
namespace {

constexpr std::size_t most_render_threads = 8;  // by then the one writer is the limit
// A stream is inverted as it arrives only if no more than this must wait, over all channels.
constexpr std::size_t most_live_samples = 1 << 20;
constexpr std::size_t most_live_values = 1 << 25;

// The newest coefficients of a stream: those that samples still to come will need.
class BandWindows {
 public:
  explicit BandWindows(const Metadata& metadata)
      : layout_(*metadata.layout), runs_(layout_.bands.size(), {0, Frames(metadata.channels())}) {}

  void append(const BandBlock& block) {
    for (std::size_t b = 0; b < runs_.size(); ++b) {
      for (std::size_t c = 0; c < runs_[b].frames.size(); ++c) {
        const auto& more = block.runs[b].frames[c];
        runs_[b].frames[c].insert(runs_[b].frames[c].end(), more.begin(), more.end());
      }
    }
  }

  std::uint64_t computable() const {
    std::vector<std::uint64_t> ends(runs_.size());
    std::ranges::transform(runs_, ends.begin(), &BandBlock::Run::end);
    return layout_.computable(ends);
  }

  void read(std::size_t band, std::size_t channel, std::uint64_t first,
            std::span<double> values) const {
    std::copy_n(&runs_[band].frames[channel][first - runs_[band].first], values.size(),
                values.begin());
  }

  void drop_before(std::uint64_t sample) {
    for (std::size_t b = 0; b < runs_.size(); ++b) {
      const Band& band = layout_.bands[b];
      const std::uint64_t stale =
          (sample - std::min(sample, band.lookbehind)) / band.spacing - runs_[b].first;
      if (stale < runs_[b].count() / 4) continue;  // not yet worth moving the rest
      for (auto& values : runs_[b].frames) values.erase(values.begin(), values.begin() + stale);
      runs_[b].first += stale;
    }
  }

 private:
  const BandLayout& layout_;
  std::vector<BandBlock::Run> runs_;
};

void invert_stream(BandReader& bands, SignalWriter& writer, const JobControl& control) {
  const Metadata& metadata = bands.metadata();
  const BandLayout& layout = *metadata.layout;
  auto reconstructor = Reconstructor::of(metadata, bands.name());
  BandWindows windows(metadata);
  Frames frames;
  std::uint64_t done = 0;
  const auto render_to = [&](std::uint64_t end) {
    resize(frames, metadata.channels(), end - done);
    for (std::size_t c = 0; c < frames.size(); ++c) {
      reconstructor->render(done, frames[c],
                            [&](std::size_t band, std::uint64_t first, auto values) {
                              windows.read(band, c, first, values);
                              return true;
                            });
    }
    writer.write(frames);
    windows.drop_before(done = end);
    control.progress(done, metadata.signal.length);
  };
  for (BandBlock block; bands.next(block);) {
    windows.append(block);
    const std::uint64_t ready = std::min(block.covered, windows.computable());
    if (block.covered - ready > layout.reach + layout.delay + layout.stride - 1) {
      fail("{}: the band stream is damaged: a band lags the others; make it again", bands.name());
    }
    if (ready > done) render_to(ready);
  }
  // The last samples may depend on where the signal ends, which is known only now.
  if (done == *metadata.signal.length) return;
  reconstructor = Reconstructor::of(metadata, bands.name());
  render_to(*metadata.signal.length);
}

// A stretch of the signal, and the means to rebuild it on one thread.
struct Stretch {
  std::uint64_t first = 0;
  std::size_t count = 0;
  std::unique_ptr<Reconstructor> reconstructor;
};

// Cuts the signal into stretches of `size`, builds them side by side, and writes them in order.
void in_stretches(const BandStore& bands, std::size_t size, std::size_t threads,
                  const std::function<void(const Stretch&, std::size_t thread)>& build,
                  const std::function<void(std::size_t thread)>& write, const JobControl& control) {
  const std::uint64_t length = *bands.metadata().signal.length;
  if (!bands.metadata().recipe.parts) size = std::max(size, bands.metadata().plan->least_render());
  std::vector<Stretch> stretches(threads);
  std::uint64_t taken = 0;
  const auto take = [&](std::size_t t) {
    Stretch& stretch = stretches[t];
    if (!stretch.reconstructor)
      stretch.reconstructor = Reconstructor::of(bands.metadata(), bands.name());
    stretch.first = taken;
    stretch.count = std::min<std::uint64_t>(size, length - taken);
    taken += stretch.count;
    return stretch.count > 0;
  };
  const auto deliver = [&](std::size_t t) {
    write(t);
    control.progress(stretches[t].first + stretches[t].count, length);
  };
  run_pipeline(threads, take,
               {{Stage::any_order, [&](std::size_t t) { build(stretches[t], t); }},
                {Stage::in_order, deliver}});
  bands.check();
}

// Each band of each channel is read by itself, so with many of them a stretch must be long for the
// reads to be worth their price.
std::size_t stretch_frames(const Metadata& metadata) {
  constexpr std::size_t values_per_read = 512;
  constexpr std::size_t most_values = std::size_t{1} << 22;
  const std::size_t values = values_per_read * metadata.bands().size() * metadata.channels();
  return std::clamp(values, block_values, most_values) / metadata.channels();
}

// From all bands, or from one alone.
void render_stretch(const BandStore& bands, const Stretch& stretch, std::optional<std::size_t> only,
                    Frames& frames) {
  resize(frames, bands.metadata().channels(), stretch.count);
  for (std::size_t c = 0; c < frames.size(); ++c) {
    stretch.reconstructor->render(
        stretch.first, frames[c],
        [&](auto band, auto first, auto values) {
          bands.read(band, c, first, values);
          return true;
        },
        only);
  }
}

}  // namespace

std::unique_ptr<BandReader> invertible(std::unique_ptr<BandReader> bands) {
  const Metadata& metadata = bands->metadata();
  const BandLayout& layout = *metadata.layout;
  const std::uint64_t waiting = layout.reach * metadata.channels();
  if (layout.forward_wraps || waiting > most_live_samples ||
      waiting * layout.values_per_sample() > most_live_values) {
    return stored(std::move(bands));
  }
  return bands;
}

void run_inverse(BandReader& bands, SignalWriter& writer, const JobControl& control) {
  if (const auto* store = dynamic_cast<const BandStore*>(&bands)) {
    std::vector<Frames> frames(std::min(control.threads, most_render_threads));
    in_stretches(
        *store, stretch_frames(store->metadata()), frames.size(),
        [&](const Stretch& stretch, std::size_t t) {
          render_stretch(*store, stretch, {}, frames[t]);
        },
        [&](std::size_t t) { writer.write(frames[t]); }, control);
  } else {
    invert_stream(bands, writer, control);
  }
  writer.finish();
}

void run_parts(const BandStore& bands, const Metadata& parts, BandWriter& writer,
               const JobControl& control) {
  std::vector<BandBlock> blocks(std::min(control.threads, most_render_threads));
  const auto build = [&](const Stretch& stretch, std::size_t t) {
    BandBlock& block = blocks[t];
    block.covered = stretch.first + stretch.count;
    block.runs.resize(parts.bands().size());
    auto part = block.runs.begin();
    for (std::size_t b = 0; b < bands.metadata().bands().size(); ++b) {
      if (bands.metadata().bands()[b].joins_previous) continue;
      part->first = stretch.first;
      render_stretch(bands, stretch, b, part++->frames);
    }
    writer.prepare(block);
  };
  in_stretches(
      bands, block_frames(parts), blocks.size(), build,
      [&](std::size_t t) { writer.write(blocks[t]); }, control);
  writer.finish(*parts.signal.length);
}

}  // namespace wavebank
