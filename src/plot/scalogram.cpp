#include <array>
#include <cmath>
#include <numeric>

#include <fmt/core.h>

#include "plot/band_chart.hpp"

namespace wavebank::plot {
namespace {

constexpr std::size_t most_cells = 185'000;  // each of up to 10 bytes
constexpr int decibels = 60;                 // shown below the peak, one to a colour
constexpr double label_height = 14;

// Through nine points of Smith and van der Walt's magma (CC0), whose lightness rises evenly: so it
// also reads in grey.
std::vector<std::string> heat_palette() {
  static constexpr std::array stops{0x000004, 0x1d1147, 0x51127c, 0x832681, 0xb73779,
                                    0xe75263, 0xfc8961, 0xfec488, 0xfcfdbf};
  std::vector<std::string> palette(decibels);
  for (int colour = 0; colour < decibels; ++colour) {
    const double place = (colour + 0.5) / decibels * (stops.size() - 1);
    const auto stop = static_cast<std::size_t>(place);
    const auto part = [&](int shift) {
      return std::lround(
          std::lerp(stops[stop] >> shift & 0xFF, stops[stop + 1] >> shift & 0xFF, place - stop));
    };
    palette[colour] = fmt::format("#{:02x}{:02x}{:02x}", part(16), part(8), part(0));
  }
  return palette;
}

// The largest magnitude in each cell of one channel, row by row from the top.
std::vector<double> cell_peaks(const BandChart& chart, std::size_t channel, std::size_t columns) {
  std::vector<double> peaks;
  for (auto row = chart.rows.rbegin(); row != chart.rows.rend(); ++row) {
    for (const Extent cell : row->channels[channel].columns({chart.duration, 0, 1}, columns)) {
      peaks.push_back(cell.peak());
    }
  }
  return peaks;
}

std::vector<unsigned char> cell_colours(const std::vector<double>& magnitudes, double peak) {
  std::vector<unsigned char> colours(magnitudes.size());
  for (std::size_t i = 0; peak > 0 && i < colours.size(); ++i) {
    const double level = decibels + 20 * std::log10(magnitudes[i] / peak);
    colours[i] = static_cast<unsigned char>(std::clamp(level, 0.0, decibels - 1.0));
  }
  return colours;
}

// Packets are evenly spaced, and many of them take round numbers. Else the rows' edges are marked.
std::vector<Tick> frequency_ticks(const std::vector<BandRow>& rows, double top, double height) {
  const double highest = rows.back().frequencies.high;
  const double row_height = height / rows.size();
  const bool even = rows.front().frequencies.high == highest / rows.size();
  if (even && row_height < 2 * label_height) {
    return round_ticks({{0, highest}, top + height, top}, 2 * label_height);
  }
  std::vector<Tick> ticks{{top, figure(highest, 3)}};
  for (std::size_t r = rows.size(); r-- > 0;) {
    const double y = top + height - r * row_height;
    const bool is_edge = r == 0 || rows[r].frequencies.low != rows[r - 1].frequencies.low;
    if (is_edge && y - ticks.back().position >= label_height) {
      ticks.push_back({y, figure(rows[r].frequencies.low, 3)});
    }
  }
  return ticks;
}

// Right of the panel, if they fit. Returns their width.
double draw_row_names(Svg& svg, const Box& box, const std::vector<BandRow>& rows) {
  const double row_height = box.height / rows.size();
  double width = 0;
  for (std::size_t r = 0; row_height >= label_height && r < rows.size(); ++r) {
    svg.text({box.right() + 8, box.bottom() - (r + 0.5) * row_height}, rows[r].name,
             {.colour = faint_ink});
    width = std::max(width, text_width(rows[r].name));
  }
  return width;
}

void draw_colour_bar(Page& page, double offset, std::span<const std::string> palette, double peak) {
  const Box panels = page.panels();
  const double height = std::min(panels.height, 6.0 * decibels);
  const Box bar{panels.right() + offset, std::round(panels.centre().y - height / 2), 14, height};
  std::vector<unsigned char> colours(decibels);
  std::iota(colours.rbegin(), colours.rend(), 0);
  page.svg().mosaic(bar, 1, colours, palette);
  page.svg().outline(bar, frame_pen);
  const std::vector<Tick> ticks = round_ticks({{-decibels, 0}, bar.bottom(), bar.top}, 32);
  for (const auto& [y, label] : ticks) {
    page.svg().line({bar.right(), y}, {bar.right() + 4, y}, frame_pen);
    page.svg().text({bar.right() + 8, y}, label, {});
  }
  page.draw_right_title(
      offset + bar.width + 8 + widest_label(ticks),
      peak > 0 ? fmt::format("Magnitude (dB re {})", figure(peak, 3)) : "Magnitude (dB): all zero");
}

}  // namespace

std::string scalogram_svg(const BandChart& chart) {
  const std::size_t columns = chart.columns_within(most_cells);
  std::vector<std::vector<double>> channels;
  double peak = 0;
  for (std::size_t c = 0; c < chart.channels.size(); ++c) {
    channels.push_back(cell_peaks(chart, c, columns));
    peak = std::max(peak, std::ranges::max(channels.back()));
  }

  // Rows are whole pixels high, so that they come out alike.
  const double wanted_height = std::max(120.0, 340 / std::sqrt(channels.size()));
  const double height = std::ceil(wanted_height / chart.rows.size()) * chart.rows.size();
  Page page(chart.heading, chart.clock.axis(chart.duration), chart.clock.frequency_title(),
            widest_label(frequency_ticks(chart.rows, 0, height)));
  const std::vector<std::string> palette = heat_palette();
  double names_width = 0;
  for (std::size_t c = 0; c < channels.size(); ++c) {
    if (channels.size() > 1 || !chart.channels[c].empty()) page.add_caption(chart.channels[c]);
    const Box box = page.add_panel(height);
    page.svg().mosaic(box, columns, cell_colours(channels[c], peak), palette);
    page.draw_ticks(box, frequency_ticks(chart.rows, box.top, height));
    names_width = draw_row_names(page.svg(), box, chart.rows);
  }
  draw_colour_bar(page, names_width + 22, palette, peak);
  return page.finish();
}

}  // namespace wavebank::plot
