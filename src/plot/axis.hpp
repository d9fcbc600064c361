#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace wavebank::plot {

// Wide enough for the difference of any two doubles, and for a step between the smallest.
using Wide = long double;

// The least and the greatest of some values.
struct Extent {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  bool empty() const { return low > high; }
  double peak() const { return empty() ? 0 : std::max(-low, high); }
  void include(Extent other) {
    low = std::min(low, other.low);
    high = std::max(high, other.high);
  }
};

// Places values along a line of pixels.
struct Scale {
  Extent values;
  double from;  // where values.low goes
  double to;

  // 0 at values.low and 1 at values.high; one half if they are the same.
  double fraction(Wide value) const;
  // The pixel of a value. A value beyond an end of the scale is put at that end.
  double operator()(Wide value) const;
};

struct Tick {
  double position;
  std::string label;
};

double widest_label(std::span<const Tick> ticks);

// The least of 1, 2 or 5 times a power of ten that is not below `least`.
Wide round_step(Wide least);

// Multiples of 1, 2 or 5 times a power of ten, at least `gap` pixels and `least_step` apart. The
// labels count in `unit`.
std::vector<Tick> round_ticks(const Scale& scale, double gap, double unit = 1,
                              double least_step = 0);

// Round numbers on a scale of decimal logarithms, at least `gap` pixels apart.
std::vector<Tick> log_ticks(const Scale& logarithms, double gap);

// What `ticks` gives for the least gap, from `gap` on, that leaves `space` between its labels on a
// horizontal axis.
std::vector<Tick> ticks_that_fit(const std::function<std::vector<Tick>(double gap)>& ticks,
                                 double gap = 64, double space = 8);

// A number as it is printed, to `digits` significant digits or to the whole unit: 11025, −0.25,
// 1.5×10⁻⁷.
std::string figure(Wide value, int digits);

// The horizontal axis, which all the panels of a picture share.
struct Axis {
  std::string title;
  Extent values;
  double unit = 1;
  double least_step = 0;
  std::vector<Tick> ticks = {};  // in pixels from its left end; if there are none, round ones
};

// The logarithmic vertical axis of a scalogram, on which frequency rises.
struct FrequencyAxis {
  std::string title;
  double unit = 1;  // what one cycle per sample is labelled
  bool periods = false;

  // For a panel that spans these frequencies, in cycles per sample.
  std::vector<Tick> ticks(Extent frequencies, double top, double height) const;
};

// Time in seconds if a rate is known, else in samples.
class Clock {
 public:
  // Throws if the rate is so low that times would overflow.
  explicit Clock(std::optional<double> rate_hz);

  double step() const { return 1 / rate_hz_.value_or(1); }
  // The time that so many samples cover. Sample 0 stands at time 0, and each is one step wide.
  Extent duration(std::uint64_t samples) const { return {-step() / 2, (samples - 0.5) * step()}; }
  // An axis labelled in the unit that suits the span, from microseconds to days.
  Axis axis(Extent span) const;
  std::string frequency_title() const {
    return rate_hz_ ? "Frequency (Hz)" : "Frequency (cycles per sample)";
  }

 private:
  std::optional<double> rate_hz_;
};

}  // namespace wavebank::plot
