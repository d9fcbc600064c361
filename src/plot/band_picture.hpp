#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/job_control.hpp"
#include "base/names.hpp"
#include "formats/bands/bands.hpp"
#include "plot/signal_axis.hpp"

namespace wavebank {

enum class PlotStyle { stacked, scalogram, signal };

inline constexpr Names<PlotStyle, 3> plot_styles{{"stacked", "scalogram", "signal"}};
inline constexpr std::size_t most_plotted_channels = 8;

// What to draw of some bands.
struct BandView {
  std::optional<PlotStyle> style;  // with none, they are stacked unless they are too many
  plot::StretchWords stretch;
  std::vector<std::size_t> channels = {};
  std::vector<bool> bands = {};  // if empty, all; of a continuous transform, all the voices
};

// An SVG of the bands, made in one pass.
std::string band_picture(BandReader& bands, const BandView& view, const JobControl& control);

}  // namespace wavebank
