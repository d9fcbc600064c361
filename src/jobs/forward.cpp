#include "jobs/forward.hpp"

#include <algorithm>
#include <limits>
#include <type_traits>

#include "base/limits.hpp"
#include "base/pipeline.hpp"
#include "engine/kernels/kernels.hpp"
#include "engine/plan.hpp"

namespace wavebank {
namespace {

// Runs every channel's engine, and gathers what comes out into blocks.
template <class T>
class BlockAnalysis final : CoefficientSink<T> {
 public:
  explicit BlockAnalysis(const Metadata& metadata)
      : engines_(metadata.channels()), runs_(2 * metadata.bands().size()) {
    for (auto& engine : engines_) engine = metadata.plan->analysis(T{});
  }

  void push(const Frames& frames, BandBlock& block) {
    covered_ += frame_count(frames);
    for (std::size_t c = 0; c < engines_.size(); ++c) {
      if constexpr (std::is_same_v<T, double>) {
        engines_[c]->push(frames[c], *this);
      } else {
        narrowed_.assign(frames[c].begin(), frames[c].end());
        engines_[c]->push(narrowed_, *this);
      }
      hand_over(c, 0, block);
    }
  }

  bool drain(BandBlock& block) {
    bool drained = false;
    for (std::size_t c = 0; c < engines_.size(); ++c) {
      drained = engines_[c]->drain(*this);
      hand_over(c, 0, block);
    }
    return drained;
  }

  // Where the transform wraps around, `wrapped` gets the first coefficients of each band, which had
  // to wait for the end of the signal.
  void finish(BandBlock& block, BandBlock& wrapped) {
    for (std::size_t c = 0; c < engines_.size(); ++c) {
      engines_[c]->finish(*this);
      hand_over(c, 0, block);
      hand_over(c, 1, wrapped);
    }
  }

  std::uint64_t covered() const { return covered_; }

 private:
  struct Run {
    std::uint64_t first = 0;
    Buffer<T> values;
  };

  T* place(std::size_t band, std::uint64_t first, std::size_t count) override {
    Run* run = &runs_[2 * band];
    if (!run->values.empty() && first != run->first + run->values.size()) ++run;
    if (run->values.empty()) run->first = first;
    run->values.resize(run->values.size() + count);
    return &run->values[first - run->first];
  }

  void hand_over(std::size_t channel, std::size_t which, BandBlock& block) {
    block.covered = covered_;
    block.runs.resize(runs_.size() / 2);
    for (std::size_t b = 0; b < block.runs.size(); ++b) {
      Run& run = runs_[2 * b + which];
      block.runs[b].first = run.first;
      block.runs[b].frames.resize(engines_.size());
      Buffer<double>& values = block.runs[b].frames[channel];
      if constexpr (std::is_same_v<T, double>) {
        values.swap(run.values);
      } else {
        values.assign(run.values.begin(), run.values.end());
      }
      run.values.clear();
    }
  }

  std::vector<std::unique_ptr<Analysis<T>>> engines_;
  std::vector<Run> runs_;  // two for each band: the next in order, and the wrapped ones
  Buffer<T> narrowed_;
  std::uint64_t covered_ = 0;
};

template <class T>
std::uint64_t run_forward_as(SignalReader& signal, const Metadata& metadata, BandWriter& writer,
                             const std::string& file, const JobControl& control) {
  const auto prepare = [&](BandBlock& block) {
    for (const BandBlock::Run& run : block.runs) {
      for (const auto& values : run.frames) {
        if (kernels().samples.within(values, std::numeric_limits<T>::max())) continue;
        fail("{}: its transform overflows {}; scale the signal down", file,
             precisions[metadata.precision]);
      }
    }
    writer.prepare(block);
  };
  const auto write = [&](const BandBlock& block) {
    writer.write(block);
    control.progress(block.covered, metadata.signal.length);
  };

  BlockAnalysis<T> analysis(metadata);
  const std::size_t count = block_frames(metadata);
  const std::size_t threads = std::min<std::size_t>(control.threads, 4);  // one for each stage
  std::vector<Frames> frames(threads);
  std::vector<BandBlock> blocks(threads);
  run_pipeline(threads, [&](std::size_t t) { return signal.read(frames[t], count) > 0; },
               {{Stage::in_order, [&](std::size_t t) { analysis.push(frames[t], blocks[t]); }},
                {Stage::any_order, [&](std::size_t t) { prepare(blocks[t]); }},
                {Stage::in_order, [&](std::size_t t) { write(blocks[t]); }}});

  run_pipeline(threads, [&](std::size_t t) { return analysis.drain(blocks[t]); },
               {{Stage::any_order, [&](std::size_t t) { prepare(blocks[t]); }},
                {Stage::in_order, [&](std::size_t t) { write(blocks[t]); }}});

  blocks.resize(2);
  analysis.finish(blocks[0], blocks[1]);
  for (BandBlock& block : blocks) {
    prepare(block);
    write(block);
  }
  writer.finish(analysis.covered());
  return analysis.covered();
}

}  // namespace

std::uint64_t run_forward(SignalReader& signal, const Metadata& metadata, BandWriter& writer,
                          const std::string& file, const JobControl& control) {
  if (metadata.bands().size() * metadata.channels() > limits::channel_bands) {
    fail(
        "{}: {} bands in each of {} channels are past the limit of {} in all; give fewer levels or "
        "voices, "
        "or take some channels at a time with --columns",
        file, metadata.bands().size(), metadata.channels(), limits::channel_bands);
  }
  const auto run =
      metadata.precision == Precision::f32 ? run_forward_as<float> : run_forward_as<double>;
  return run(signal, metadata, writer, file, control);
}

void copy_bands(BandReader& bands, const std::function<void(BandBlock&)>& change,
                BandWriter& writer, const JobControl& control) {
  const auto length = bands.metadata().signal.length;
  std::vector<BandBlock> blocks(std::min<std::size_t>(control.threads, 3));
  const auto prepare = [&](std::size_t t) {
    change(blocks[t]);
    writer.prepare(blocks[t]);
  };
  const auto write = [&](std::size_t t) {
    writer.write(blocks[t]);
    control.progress(blocks[t].covered, length);
  };
  run_pipeline(blocks.size(), [&](std::size_t t) { return bands.next(blocks[t]); },
               {{Stage::any_order, prepare}, {Stage::in_order, write}});
  writer.finish(*bands.metadata().signal.length);
}

}  // namespace wavebank
