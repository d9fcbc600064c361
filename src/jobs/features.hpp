#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/job_control.hpp"
#include "engine/plan.hpp"
#include "formats/signal.hpp"
#include "io/spool.hpp"
#include "jobs/measures.hpp"

namespace wavebank {

// Which measures of which bands make one row of features.
struct FeatureSet {
  // `chosen` has an entry for each band of the plan. Either part of a complex band stands for both.
  FeatureSet(std::shared_ptr<const Plan> transform, const std::vector<bool>& chosen,
             std::vector<Measure> wanted);

  // BAND_MEASURE for each value of a row.
  std::vector<std::string> column_names() const;
  std::size_t width() const { return bands.size() * measures.size(); }

  std::shared_ptr<const Plan> plan;
  std::vector<std::size_t> bands;  // from low frequency to high; of a complex pair, the first part
  std::vector<Measure> measures;
};

// Stretches of a signal that are each transformed by themselves. Both numbers count samples.
struct Windows {
  std::uint64_t length;
  std::uint64_t hop;
};

// The rows of one signal. They are made window by window but written channel by channel, so they
// wait here: in memory, or once they are many in a temporary file.
class FeatureRows {
 public:
  FeatureRows(std::size_t channels, std::size_t width) : width_(width), newest_(channels) {}

  // Takes the same number of whole rows for each channel.
  void append(const Frames& rows);
  // Of each channel.
  std::uint64_t count() const { return (spooled_ + frame_count(newest_)) / width_; }
  void for_each(std::size_t channel,
                const std::function<void(std::span<const double> row)>& visit) const;

 private:
  std::size_t width_;
  std::optional<Spool> spool_;
  std::uint64_t spooled_ = 0;  // values of each channel
  Frames newest_;
};

// Measures each window of a signal, or with none the whole signal, whose length must then be known.
// A kurtosis that is undefined is NaN. The result is the same for any number of threads.
FeatureRows measure_features(SignalReader& signal, const FeatureSet& set,
                             std::optional<Windows> windows, const std::string& file,
                             const JobControl& control);

}  // namespace wavebank
