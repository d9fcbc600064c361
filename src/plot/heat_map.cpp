#include "plot/heat_map.hpp"

#include <array>
#include <cmath>

namespace wavebank::plot {

// Through nine points of Smith and van der Walt's magma (CC0), whose lightness rises evenly: so it
// also reads in grey.
std::vector<std::uint32_t> heat_colours(int count) {
  static constexpr std::array stops{0x000004, 0x1d1147, 0x51127c, 0x832681, 0xb73779,
                                    0xe75263, 0xfc8961, 0xfec488, 0xfcfdbf};
  std::vector<std::uint32_t> colours(count);
  for (int colour = 0; colour < count; ++colour) {
    const double place = (colour + 0.5) / count * (stops.size() - 1);
    const auto stop = static_cast<std::size_t>(place);
    for (const int shift : {16, 8, 0}) {
      const double part =
          std::lerp(stops[stop] >> shift & 0xFF, stops[stop + 1] >> shift & 0xFF, place - stop);
      colours[colour] |= std::lround(part) << shift;
    }
  }
  return colours;
}

void Cone::draw(Svg& svg, const Box& panel, const Scale& x, Extent frequencies) const {
  const double middle = (ends.low + ends.high) / 2;
  const int steps = static_cast<int>(panel.height / 3);
  for (const bool left : {true, false}) {
    const double side = left ? panel.left : panel.right();
    std::vector<Point> outline{{side, panel.top}};
    std::vector<Point> edge;  // the part of the outline that is neither the frame nor the middle
    for (int i = 0; i <= steps; ++i) {
      const double down = 1.0 * i / steps;
      const Extent clear =
          clear_at(frequencies.high * std::pow(frequencies.low / frequencies.high, down));
      outline.push_back({x(clear.empty() ? middle
                           : left        ? clear.low
                                         : clear.high),
                         panel.top + down * panel.height});
      const bool inside =
          outline.back().x > panel.left + 0.5 && outline.back().x < panel.right() - 0.5;
      if (inside && (edge.empty() ? !clear.empty() : edge.back().x != x(middle)))
        edge.push_back(outline.back());
    }
    if (std::abs(outline.back().x - side) < 1) continue;
    outline.push_back({side, panel.bottom()});
    svg.polygon(outline, {.colour = "#8d939c", .width = 0, .opacity = 0.5});
    if (edge.size() > 1) svg.polyline(edge, {.colour = "#fff", .dashed = true, .opacity = 0.85});
  }
}

}  // namespace wavebank::plot
