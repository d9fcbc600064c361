#include "formats/checked_reader.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "base/words.hpp"
#include "engine/kernels/kernels.hpp"
#include "formats/missing_values.hpp"
#include "formats/signal_formats.hpp"
#include "io/spool.hpp"

namespace wavebank {
namespace {

// Fills one channel's gaps with straight lines, and a gap at either end with the nearest value. A
// gap may be longer than memory, so the channel goes to a spool and is filled there.
class GapFiller {
 public:
  GapFiller(Spool& spool, std::size_t run) : spool_(&spool), run_(run) {}

  void add(std::span<double> samples) {
    const std::uint64_t first = count_;
    for (const double sample : samples) {
      if (std::isfinite(sample)) {
        if (gap_start_ < count_) fill(sample, first, samples);
        before_ = sample;
        gap_start_ = count_ + 1;
      }
      ++count_;
    }
    spool_->write(run_, first, samples);
  }

  // Returns false if there was no value at all.
  bool finish() {
    if (before_) fill(*before_, count_, {});
    return before_.has_value();
  }

 private:
  // The part of the gap from `first` on is still in `block`.
  void fill(double after, std::uint64_t first, std::span<double> block) {
    const auto value = [&](std::uint64_t i) {
      const double share = static_cast<double>(i + 1 - gap_start_) / (count_ + 1 - gap_start_);
      return std::lerp(before_.value_or(after), after, share);
    };
    Buffer<double> line;
    for (std::uint64_t at = gap_start_; at < first; at += line.size()) {
      line.resize(std::min<std::uint64_t>(first - at, block_values));
      for (std::size_t i = 0; i < line.size(); ++i) line[i] = value(at + i);
      spool_->write(run_, at, line);
    }
    for (std::uint64_t i = std::max(gap_start_, first); i < count_; ++i)
      block[i - first] = value(i);
  }

  Spool* spool_;
  std::size_t run_;
  std::uint64_t count_ = 0;
  std::uint64_t gap_start_ = 0;
  std::optional<double> before_;
};

class CheckedReader final : public SignalReader {
 public:
  CheckedReader(std::unique_ptr<SignalReader> source, std::string file, ReadOptions options)
      : source_(std::move(source)),
        file_(std::move(file)),
        options_(std::move(options)),
        missing_(options_.missing_values) {
    info_ = source_->info();
    if (info_.length == 0) fail_empty();
    if (options_.rate_hz) info_.override_rate(*options_.rate_hz);
    if (const SignalFormat& format = signal_format(info_.kind); !format.is_table) {
      if (options_.channels.value_or(info_.channels.size()) != info_.channels.size()) {
        fail("{}: has {}, not {}; leave out --channels, or pick some with --columns", file_,
             counted(info_.channels.size(), "channel"), *options_.channels);
      }
      const bool names_time = options_.table.time_column.value_or("none") != "none";
      const bool can_name_time = std::ranges::count(format.options, "--time-column") > 0;
      if ((names_time && !can_name_time) || options_.table.skip_rows > 0) {
        fail(
            "{}: is not text, which --time-column and --skip-rows are for; pick channels with "
            "--columns",
            file_);
      }
      if (!options_.missing_values.empty() && !missing_.has_numbers()) {
        options_.warn(fmt::format("{}: holds no words, so --missing-value has no effect", file_));
      }
      if (!format.picks_channels) pick_channels();
    }
    if (options_.missing == Missing::interpolate && may_have_gaps()) interpolate();
  }

  std::size_t read(Frames& frames, std::size_t count) override {
    if (!spool_) return read_source(frames, count);
    count = std::min<std::uint64_t>(count, *info_.length - replayed_);
    resize(frames, info_.channels.size(), count);
    for (std::size_t c = 0; c < frames.size(); ++c) spool_->read(c, replayed_, frames[c]);
    replayed_ += count;
    return count;
  }

  std::unique_ptr<SignalWriter> rewriter(const File& out, const RewriteStyle& style) override {
    return source_->rewriter(out, style);
  }

 private:
  [[noreturn]] void fail_empty() const {
    fail("{}: has no samples; a transform needs at least one", file_);
  }

  bool may_have_gaps() const { return is_float(info_.sample_format) || missing_.has_numbers(); }

  void pick_channels() {
    if (options_.columns.empty()) return;
    const auto all = std::exchange(info_.channels, {});
    for (const std::string& wanted : options_.columns) {
      picked_.push_back(find_column(wanted, all, file_));
      info_.channels.push_back(all[picked_.back()]);
    }
    check_channel_count(picked_.size(), file_);
    info_.channel_mask = 0;
  }

  std::size_t read_source(Frames& frames, std::size_t count) {
    if (picked_.empty()) {
      count = source_->read(frames, count);
    } else {
      const std::size_t fewer = count * picked_.size() / source_->info().channels.size();
      count = source_->read(all_, std::clamp<std::size_t>(fewer, 1, count));
      frames.resize(picked_.size());
      for (std::size_t c = 0; c < frames.size(); ++c) frames[c] = all_[picked_[c]];
    }
    if (count > 0 && may_have_gaps()) find_gaps(frames);
    done_ += count;
    if (done_ == 0) fail_empty();
    if (count == 0 && gaps_ > 0) {
      options_.warn(
          fmt::format("{}: {} {}", file_, counted(std::exchange(gaps_, 0), "missing value"),
                      options_.missing == Missing::zero ? "set to zero" : "interpolated"));
    }
    return count;
  }

  void find_gaps(Frames& frames) {
    for (std::size_t c = 0; c < frames.size(); ++c) {
      const bool finite = kernels().samples.within(frames[c], std::numeric_limits<double>::max());
      if (finite && !missing_.has_numbers()) continue;
      for (std::size_t i = 0; i < frames[c].size(); ++i) {
        double& sample = frames[c][i];
        if (std::isfinite(sample) && !missing_.has_number(sample)) continue;
        if (options_.missing == Missing::error) {
          const std::string what = std::isnan(sample) ? "NaN"
                                   : std::isinf(sample)
                                       ? "infinite"
                                       : fmt::format("{:g}, a --missing-value", sample);
          fail(
              "{}: sample {} (from 0) of channel {} is {}; correct it, or give --missing "
              "interpolate or zero",
              file_, done_ + i, info_.channels[c], what);
        }
        sample = options_.missing == Missing::zero ? 0 : std::nan("");
        ++gaps_;
      }
    }
  }

  void interpolate() {
    const std::size_t channels = info_.channels.size();
    spool_.emplace(channels);
    std::vector<GapFiller> fillers;
    fillers.reserve(channels);
    for (std::size_t c = 0; c < channels; ++c) fillers.emplace_back(*spool_, c);
    for (Frames frames; read_source(frames, block_values / channels) > 0;) {
      for (std::size_t c = 0; c < channels; ++c) fillers[c].add(frames[c]);
    }
    for (std::size_t c = 0; c < channels; ++c) {
      if (!fillers[c].finish()) {
        fail("{}: channel {} has no value to interpolate from; leave it out with --columns", file_,
             info_.channels[c]);
      }
    }
    info_.length = done_;
  }

  std::unique_ptr<SignalReader> source_;
  std::string file_;
  ReadOptions options_;
  MissingValues missing_;
  std::vector<std::size_t> picked_;
  Frames all_;
  std::optional<Spool> spool_;
  std::uint64_t done_ = 0;
  std::uint64_t replayed_ = 0;
  std::uint64_t gaps_ = 0;
};

}  // namespace

std::unique_ptr<SignalReader> checked_reader(std::unique_ptr<SignalReader> source,
                                             const std::string& file, const ReadOptions& options) {
  return std::make_unique<CheckedReader>(std::move(source), file, options);
}

}  // namespace wavebank
