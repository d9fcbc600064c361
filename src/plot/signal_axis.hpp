#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>

#include "formats/signal.hpp"
#include "plot/axis.hpp"

namespace wavebank::plot {

// What --start and --end say: numbers on a signal's own axis, or dates.
struct StretchWords {
  std::optional<std::string> start;
  std::optional<std::string> end;
};

// The samples from `first` up to, but not including, `end`.
struct SampleRange {
  std::uint64_t first = 0;
  std::uint64_t end = std::numeric_limits<std::uint64_t>::max();

  bool operator==(const SampleRange&) const = default;
  std::uint64_t count() const { return end - first; }
  // Each sample is one wide.
  Extent extent() const { return {first - 0.5, end - 0.5}; }
};

// A signal's own axis: the numbers or dates of its time column, or else seconds or samples from 0.
// A picture spaces the samples evenly, as the transforms do, so on an uneven axis it is the ticks
// that are uneven.
class SignalAxis {
 public:
  // `file` is named in messages.
  SignalAxis(const SignalInfo& signal, std::string file);

  // The samples that lie between the two, inclusive. Throws UsageError for words that are no place
  // on this axis.
  SampleRange find(const StretchWords& stretch) const;
  // The same cut to the signal's length. Throws UsageError if no sample is left.
  SampleRange within(SampleRange range, std::uint64_t length) const;
  // The horizontal axis of a picture of these places, which count samples.
  Axis axis(Extent places) const;
  // The vertical axis of a scalogram, for a range in cycles per sample. Slow data get periods.
  FrequencyAxis frequency_axis(Extent frequencies) const;
  // Whether that axis shows periods.
  bool is_slow() const;

 private:
  double value_at(double place) const;
  double place_of(double value) const;
  double parse(const std::string& option, const std::string& word) const;
  std::string text_of(double value) const;
  bool has_calendar() const;

  std::string file_;
  std::optional<double> rate_hz_;
  std::optional<TimeColumn> column_;
  std::uint64_t rows_ = 0;  // if the column must be searched, because its steps differ
  double start_ = 0;
  double step_ = 1;                     // on average
  std::optional<double> date_seconds_;  // in one unit of the axis, if it is labelled with dates
};

}  // namespace wavebank::plot
