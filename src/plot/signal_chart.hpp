#pragma once

#include <string>
#include <vector>

#include "plot/heat_map.hpp"
#include "plot/page.hpp"
#include "plot/series.hpp"

namespace wavebank::plot {

// One channel of a signal. Places count samples, and frequencies are in cycles per sample.
struct ChannelChart {
  std::string name;  // not shown if empty
  Series waveform;
  // For each voice from the lowest up, the mean squared magnitude in equal steps of time, in units
  // of `amplitude` squared. Empty if only the waveform is drawn.
  std::vector<std::vector<double>> power = {};
  double amplitude = 0;
};

struct SignalChart {
  Heading heading;
  Axis time;
  std::vector<ChannelChart> channels;
  // The rest is for the scalogram.
  FrequencyAxis frequency_axis = {};
  Extent frequencies = {};  // from half a voice below the lowest to half a voice above the highest
  double step = 1;          // of the power, in samples
  Cone cone = {};
};

// It stays under 2 MB, whatever the chart holds.
std::string signal_svg(const SignalChart& chart);

}  // namespace wavebank::plot
