#include "jobs/features.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/limits.hpp"
#include "base/pipeline.hpp"
#include "base/words.hpp"
#include "engine/energy.hpp"

namespace wavebank {
namespace {

constexpr std::size_t most_waiting_features = 1 << 20;  // values in memory, of all channels
constexpr std::uint64_t most_window_values = 1 << 26;   // samples of all channels, in all threads
constexpr std::size_t least_push = 256;                 // samples; fewer would be mostly overhead

// Transforms one channel of one window, and measures its coefficients as they come.
class FeatureMeter final : CoefficientSink<double> {
 public:
  FeatureMeter(const FeatureSet& set, const std::string& file)
      : set_(set),
        bands_(set.plan->layout().bands),
        file_(file),
        tile_(std::max<std::size_t>(least_push,
                                    block_values / 4.0 / set.plan->layout().values_per_sample())),
        with_statistics_(std::ranges::max(set.measures) > Measure::share),
        with_entropy_(std::ranges::count(set.measures, Measure::entropy) > 0),
        fresh_(bands_.size()) {}

  void start(std::uint64_t length) {
    length_ = length;
    analysis_ = set_.plan->analysis(double{});
    energies_.assign(bands_.size(), 0);
    statistics_.assign(set_.bands.size(), {});
  }

  void push(std::span<const double> samples) {
    for (std::size_t done = 0; done < samples.size(); done += tile_) {
      analysis_->push(samples.subspan(done, std::min(tile_, samples.size() - done)), *this);
      measure_fresh();
    }
  }

  // Appends the row to `rows`.
  void finish(Buffer<double>& rows) {
    while (analysis_->drain(*this)) measure_fresh();
    analysis_->finish(*this);
    measure_fresh();
    analysis_.reset();
    if (!std::ranges::all_of(energies_, [](long double e) { return std::isfinite(e); })) overflow();
    const std::vector<double> shares = shares_of(energies_);
    for (std::size_t i = 0; i < set_.bands.size(); ++i) {
      for (const Measure measure : set_.measures) {
        rows.push_back(value_of(measure, i, shares));
        if (std::isinf(rows.back())) overflow();
      }
    }
  }

 private:
  // What the engine has delivered of one band since it was last measured.
  struct Fresh {
    struct Run {
      std::uint64_t first;
      std::size_t count;
    };

    std::vector<Run> runs;
    Buffer<double> values;  // of one run after the other
  };

  double* place(std::size_t band, std::uint64_t first, std::size_t count) override {
    auto& [runs, values] = fresh_[band];
    if (runs.empty() || runs.back().first + runs.back().count != first) runs.push_back({first, 0});
    runs.back().count += count;
    values.resize(values.size() + count);
    return values.data() + values.size() - count;
  }

  void measure_fresh() {
    for (std::size_t b = 0; b < bands_.size(); ++b) {
      std::span<const double> values = fresh_[b].values;
      for (const auto [first, count] : fresh_[b].runs) {
        energies_[b] += energy_of(bands_[b], first, values.first(count), length_);
        values = values.subspan(count);
      }
    }
    for (std::size_t i = 0; with_statistics_ && i < set_.bands.size(); ++i) {
      Buffer<double>& values = fresh_[set_.bands[i]].values;
      if (const auto partner = bands_[set_.bands[i]].partner) {
        std::ranges::transform(values, fresh_[*partner].values, values.begin(), magnitude);
      }
      statistics_[i].add(values, with_entropy_);
    }
    for (auto& [runs, values] : fresh_) {
      runs.clear();
      values.clear();
    }
  }

  // std::hypot is several times as slow, and is needed only where a square leaves the range.
  static double magnitude(double re, double im) {
    const double squares = re * re + im * im;
    return std::isnormal(squares) ? std::sqrt(squares) : std::hypot(re, im);
  }

  double value_of(Measure measure, std::size_t i, const std::vector<double>& shares) const {
    const std::size_t band = set_.bands[i];
    const auto partner = bands_[band].partner;
    switch (measure) {
      case Measure::energy:
        return static_cast<double>(energies_[band] + (partner ? energies_[*partner] : 0));
      case Measure::share:
        return shares[band] + (partner ? shares[*partner] : 0);
      case Measure::mean:
        return statistics_[i].mean();
      case Measure::rms:
        return statistics_[i].rms();
      case Measure::peak:
        return statistics_[i].peak();
      case Measure::kurtosis:
        return statistics_[i].kurtosis();
      case Measure::entropy:
        break;
    }
    return statistics_[i].entropy();
  }

  [[noreturn]] void overflow() const {
    fail("{}: its features overflow f64; scale the signal down", file_);
  }

  const FeatureSet& set_;
  const std::vector<Band>& bands_;
  const std::string& file_;
  std::size_t tile_;  // samples whose coefficients stay in the cache
  bool with_statistics_;
  bool with_entropy_;
  std::uint64_t length_ = 0;
  std::unique_ptr<Analysis<double>> analysis_;
  std::vector<Fresh> fresh_;            // by band
  std::vector<long double> energies_;   // by band, also of those that are not in the row
  std::vector<Statistics> statistics_;  // for each of the set's bands
};

// Each thread's share of the channels is a stage of the pipeline, so they run side by side.
void measure_whole_signal(SignalReader& signal, const FeatureSet& set, const std::string& file,
                          const JobControl& control, FeatureRows& rows) {
  const std::size_t channels = signal.info().channels.size();
  const std::uint64_t length = *signal.info().length;
  if (set.plan->layout().bands.size() * channels > limits::channel_bands) {
    fail(
        "{}: {} bands in each of {} channels are past the limit of {} in all; give fewer levels, "
        "or take some channels at a time with --columns",
        file, set.plan->layout().bands.size(), channels, limits::channel_bands);
  }
  std::vector<FeatureMeter> meters;
  meters.reserve(channels);
  while (meters.size() < channels) meters.emplace_back(set, file).start(length);

  const std::size_t groups = std::min(control.threads, channels);
  std::vector<Frames> frames(std::min(control.threads, groups + 1));
  std::vector<Stage> stages;
  for (std::size_t group = 0; group < groups; ++group) {
    const auto push = [&, group](std::size_t t) {
      for (std::size_t c = group; c < channels; c += groups) meters[c].push(frames[t][c]);
    };
    stages.push_back({Stage::in_order, push});
  }
  std::uint64_t done = 0;
  const auto report = [&](std::size_t t) {
    control.progress(done += frame_count(frames[t]), length);
  };
  stages.push_back({Stage::in_order, report});
  const std::size_t count = std::max(least_push, block_values / 2 / channels);
  run_pipeline(
      frames.size(), [&](std::size_t t) { return signal.read(frames[t], count) > 0; }, stages);

  Frames row(channels);
  for (std::size_t c = 0; c < channels; ++c) meters[c].finish(row[c]);
  rows.append(row);
}

// Reads a signal as stretches that each hold a whole number of windows.
class WindowReader {
 public:
  WindowReader(SignalReader& signal, Windows windows)
      : signal_(signal), windows_(windows), held_(signal.info().channels.size()) {}

  // Returns how many windows `stretch` now holds: 0 only at the end.
  std::size_t read(Frames& stretch) {
    const auto [length, hop] = windows_;
    const std::size_t block = std::max<std::size_t>(1, block_values / held_.size());
    const std::uint64_t wanted = std::max<std::uint64_t>(1, block / std::max(length, hop));
    const std::uint64_t end = next_ + (wanted - 1) * hop + length;
    drop_passed();
    while (!ended_ && read_ < end) {
      const std::size_t count = signal_.read(more_, std::min<std::uint64_t>(block, end - read_));
      ended_ = count == 0;
      read_ += count;
      for (std::size_t c = 0; !ended_ && c < held_.size(); ++c) {
        held_[c].insert(held_[c].end(), more_[c].begin(), more_[c].end());
      }
      drop_passed();
    }
    if (frame_count(held_) < length) return 0;
    const std::size_t count = (frame_count(held_) - length) / hop + 1;
    stretch = held_;
    next_ += count * hop;
    return count;
  }

  std::uint64_t samples_read() const { return read_; }

 private:
  void drop_passed() {
    const std::uint64_t kept = read_ - std::min(read_, next_);
    for (auto& samples : held_) samples.erase(samples.begin(), samples.end() - kept);
  }

  SignalReader& signal_;
  Windows windows_;
  std::uint64_t next_ = 0;  // where the next window starts
  std::uint64_t read_ = 0;
  bool ended_ = false;
  Frames held_;  // up to read_
  Frames more_;
};

void measure_windows(SignalReader& signal, const FeatureSet& set, Windows windows,
                     const std::string& file, const JobControl& control, FeatureRows& rows) {
  const std::size_t channels = signal.info().channels.size();
  const std::uint64_t most_threads = most_window_values / channels / windows.length;
  if (most_threads == 0 && signal.info().length.value_or(windows.length) >= windows.length) {
    fail("{}: a window of {} in {} is past the limit of {} in all; give a shorter one", file,
         counted(windows.length, "sample"), counted(channels, "channel"), most_window_values);
  }
  if (most_threads == 0) return;

  struct Batch {
    FeatureMeter meter;
    Frames stretch = {};
    std::size_t windows = 0;
    std::uint64_t end = 0;
    Frames rows = {};
  };
  std::vector<Batch> batches;
  while (batches.size() < std::min<std::uint64_t>(control.threads, most_threads)) {
    batches.push_back({{set, file}});
  }
  WindowReader reader(signal, windows);
  const auto take = [&](std::size_t t) {
    batches[t].windows = reader.read(batches[t].stretch);
    batches[t].end = reader.samples_read();
    return batches[t].windows > 0;
  };
  const auto measure = [&](std::size_t t) {
    Batch& batch = batches[t];
    resize(batch.rows, channels, 0);
    for (std::size_t c = 0; c < channels; ++c) {
      for (std::size_t w = 0; w < batch.windows; ++w) {
        batch.meter.start(windows.length);
        batch.meter.push(std::span(batch.stretch[c]).subspan(w * windows.hop, windows.length));
        batch.meter.finish(batch.rows[c]);
      }
    }
  };
  const auto keep = [&](std::size_t t) {
    rows.append(batches[t].rows);
    control.progress(batches[t].end, signal.info().length);
  };
  run_pipeline(batches.size(), take, {{Stage::any_order, measure}, {Stage::in_order, keep}});
}

}  // namespace

FeatureSet::FeatureSet(std::shared_ptr<const Plan> transform, const std::vector<bool>& chosen,
                       std::vector<Measure> wanted)
    : plan(std::move(transform)), measures(std::move(wanted)) {
  const std::vector<Band>& all = plan->layout().bands;
  for (std::size_t b = 0; b < all.size(); ++b) {
    const std::size_t partner = all[b].partner.value_or(b);
    if (b <= partner && (chosen[b] || chosen[partner])) bands.push_back(b);
  }
  std::ranges::sort(bands, {}, [&](std::size_t b) { return std::pair(all[b].low, b); });
}

std::vector<std::string> FeatureSet::column_names() const {
  std::vector<std::string> names;
  for (const std::size_t b : bands) {
    const Band& band = plan->layout().bands[b];
    const std::string name = band.partner ? band.name.substr(0, band.name.rfind('_')) : band.name;
    for (const Measure measure : measures) {
      names.push_back(fmt::format("{}_{}", name, measure_names[measure]));
    }
  }
  return names;
}

void FeatureRows::append(const Frames& rows) {
  for (std::size_t c = 0; c < rows.size(); ++c) {
    newest_[c].insert(newest_[c].end(), rows[c].begin(), rows[c].end());
  }
  const std::size_t waiting = frame_count(newest_);
  if (waiting * newest_.size() <= most_waiting_features) return;
  if (!spool_) spool_.emplace(newest_.size());
  for (std::size_t c = 0; c < newest_.size(); ++c) {
    spool_->write(c, spooled_, newest_[c]);
    newest_[c].clear();
  }
  spooled_ += waiting;
}

void FeatureRows::for_each(std::size_t channel,
                           const std::function<void(std::span<const double>)>& visit) const {
  const auto visit_all = [&](std::span<const double> values) {
    for (; !values.empty(); values = values.subspan(width_)) visit(values.first(width_));
  };
  Buffer<double> values;
  for (std::uint64_t first = 0; first < spooled_; first += values.size()) {
    values.resize(std::min<std::uint64_t>(spooled_ - first, (block_values / width_ + 1) * width_));
    spool_->read(channel, first, values);
    visit_all(values);
  }
  visit_all(newest_[channel]);
}

FeatureRows measure_features(SignalReader& signal, const FeatureSet& set,
                             std::optional<Windows> windows, const std::string& file,
                             const JobControl& control) {
  FeatureRows rows(signal.info().channels.size(), set.width());
  if (windows) {
    measure_windows(signal, set, *windows, file, control, rows);
  } else {
    measure_whole_signal(signal, set, file, control, rows);
  }
  return rows;
}

}  // namespace wavebank
