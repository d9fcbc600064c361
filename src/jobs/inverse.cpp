#include "jobs/inverse.hpp"

#include <algorithm>
#include <utility>

#include "base/pipeline.hpp"
#include "jobs/reconstructor.hpp"
#include "jobs/stream_inverse.hpp"

namespace wavebank {
namespace {

constexpr std::size_t most_render_threads = 8;  // more would only wait for the one writer

void invert_stream(BandReader& bands, SignalWriter& writer, const JobControl& control) {
  const Metadata& metadata = bands.metadata();
  StreamInverse inverse(metadata, std::vector(metadata.bands().size(), 1.0), bands.name(), writer);
  for (BandBlock block; bands.next(block);) {
    inverse.write(block);
    control.progress(block.covered, metadata.signal.length);
  }
  inverse.finish(*metadata.signal.length);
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
// fixed cost of a read not to dominate.
std::size_t stretch_frames(const Metadata& metadata) {
  constexpr std::size_t values_per_read = 512;
  constexpr std::size_t most_values = std::size_t{1} << 22;
  const std::size_t values = values_per_read * metadata.bands().size() * metadata.channels();
  return std::clamp(values, block_values, most_values) / metadata.channels();
}

// Rebuilds every channel of a stretch, from all bands or from `only` one.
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
  if (StreamInverse::can_invert(bands->metadata())) return bands;
  return stored(std::move(bands));
}

void run_inverse(BandReader& bands, SignalWriter& writer, const JobControl& control) {
  const auto* store = dynamic_cast<const BandStore*>(&bands);
  if (store == nullptr) return invert_stream(bands, writer, control);
  std::vector<Frames> frames(std::min(control.threads, most_render_threads));
  in_stretches(
      *store, stretch_frames(store->metadata()), frames.size(),
      [&](const Stretch& stretch, std::size_t t) {
        render_stretch(*store, stretch, {}, frames[t]);
      },
      [&](std::size_t t) { writer.write(frames[t]); }, control);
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
