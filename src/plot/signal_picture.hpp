#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <wavebank/cwt.hpp>

#include "base/job_control.hpp"
#include "formats/signal.hpp"
#include "plot/signal_axis.hpp"
#include "plot/signal_chart.hpp"

namespace wavebank {

// The picture of a signal: its waveform and, from a second reading, its scalogram. Its memory does
// not depend on the signal's length.
class SignalPicture {
 public:
  // Reads the first `channels` of the signal as far as the stretch goes. `file` gives the title.
  SignalPicture(SignalReader& signal, std::size_t channels, const plot::StretchWords& stretch,
                const std::string& file, const JobControl& control);

  const plot::SignalAxis& axis() const { return axis_; }
  // Of the stretch.
  std::uint64_t length() const { return range_.count(); }
  // `signal` is the same one, from its start again.
  void add_scalogram(SignalReader& signal, const CwtOptions& options, const JobControl& control);
  std::string svg() const { return plot::signal_svg(chart_); }

 private:
  plot::SignalAxis axis_;
  plot::SampleRange range_;
  plot::SignalChart chart_;
  std::vector<double> means_;
};

}  // namespace wavebank
