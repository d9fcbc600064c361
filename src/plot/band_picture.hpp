#pragma once

#include <optional>
#include <span>
#include <string>

#include "base/job_control.hpp"
#include "base/names.hpp"
#include "formats/bands/bands.hpp"

namespace wavebank {

enum class PlotStyle { stacked, scalogram };

inline constexpr Names<PlotStyle, 2> plot_styles{{"stacked", "scalogram"}};
inline constexpr std::size_t most_plotted_channels = 8;

// An SVG of these channels of the bands, in one pass. With no style, they are stacked unless they
// are too many for that.
std::string band_picture(BandReader& bands, std::span<const std::size_t> channels,
                         std::optional<PlotStyle> style, const JobControl& control);

}  // namespace wavebank
