#include <cmath>
#include <numeric>

#include <fmt/core.h>

#include "plot/band_chart.hpp"

namespace wavebank::plot {
namespace {

constexpr std::size_t most_cells = 185'000;  // each of up to 10 bytes
constexpr int decibels = 60;                 // shown below the reference, one to a colour
constexpr double label_height = 14;

std::vector<std::string> heat_palette() {
  std::vector<std::string> palette;
  for (const std::uint32_t colour : heat_colours(decibels))
    palette.push_back(fmt::format("#{:06x}", colour));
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

// The magnitude that 0 dB stands for. An offset in the signal would leave all but the approximation
// dark, so that row counts only if the others hold no more than rounding.
double reference_of(const BandChart& chart, std::span<const double> magnitudes,
                    std::size_t columns) {
  if (!chart.has_approximation || chart.rows.size() == 1) return std::ranges::max(magnitudes);
  const double lowest_row = std::ranges::max(magnitudes.last(columns));
  const double other_rows = std::ranges::max(magnitudes.first(magnitudes.size() - columns));
  return other_rows > 1e-6 * lowest_row ? other_rows : lowest_row;
}

std::string reference_caption(const std::string& channel, double reference) {
  const std::string words = reference > 0 ? "0 dB is " + figure(reference, 3) : "all zero";
  return channel.empty() ? words : shortened(channel, 40) + ": " + words;
}

std::vector<unsigned char> cell_colours(std::span<const double> magnitudes, double reference) {
  std::vector<unsigned char> colours(magnitudes.size());
  for (std::size_t i = 0; reference > 0 && i < colours.size(); ++i) {
    const double level = decibels + 20 * std::log10(magnitudes[i] / reference);
    colours[i] = static_cast<unsigned char>(std::clamp(level, 0.0, decibels - 1.0));
  }
  return colours;
}

// Voices, and packets if they are many, get round numbers. Otherwise the rows' edges are marked.
std::vector<Tick> frequency_ticks(const BandChart& chart, double top, double height) {
  if (chart.voices) return chart.voices->axis.ticks(chart.voices->frequencies, top, height);
  const std::vector<BandRow>& rows = chart.rows;
  const double highest = rows.back().frequencies.high;
  const double row_height = height / rows.size();
  const bool even = rows.front().frequencies.high == highest / rows.size();
  if (even && row_height < 2 * label_height) {
    return round_ticks({{0, highest}, top + height, top}, 3 * label_height);
  }
  std::vector<Tick> ticks{{top, figure(highest, 4)}};
  for (std::size_t r = rows.size(); r-- > 0;) {
    const double y = top + height - r * row_height;
    const bool is_edge = r == 0 || rows[r].frequencies.low != rows[r - 1].frequencies.low;
    if (is_edge && y - ticks.back().position >= label_height) {
      ticks.push_back({y, figure(rows[r].frequencies.low, 4)});
    }
  }
  return ticks;
}

// Draws the names right of the panel, if they fit, and returns their width.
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

void draw_colour_bar(Page& page, double offset, std::span<const std::string> palette) {
  const Box panels = page.panels();
  const double height = std::min(panels.height, 9.0 * decibels);
  const Box bar{panels.right() + offset, std::round(panels.centre().y - height / 2), 14, height};
  std::vector<unsigned char> colours(decibels);
  std::iota(colours.rbegin(), colours.rend(), 0);
  page.svg().mosaic(bar, 1, colours, palette);
  page.svg().outline(bar, frame_pen);
  const std::vector<Tick> ticks =
      round_ticks({{-decibels, 0}, bar.bottom(), bar.top}, bar.height / 6);
  for (const auto& [y, label] : ticks) {
    page.svg().line({bar.right(), y}, {bar.right() + 4, y}, frame_pen);
    page.svg().text({bar.right() + 8, y}, label == "0" ? "≥ 0" : label, {});
  }
  page.draw_right_title(offset + bar.width + 8 + widest_label(ticks), "Magnitude (dB)");
}

}  // namespace

std::string scalogram_svg(const BandChart& chart) {
  const std::size_t columns = chart.columns_within(most_cells);
  // Rows are whole pixels high, so that they come out alike.
  const double wanted_height = std::max(120.0, 340 / std::sqrt(chart.channels.size()));
  const double height = std::ceil(wanted_height / chart.rows.size()) * chart.rows.size();
  Page page(chart.heading, chart.time,
            chart.voices ? chart.voices->axis.title : chart.frequency_title,
            widest_label(frequency_ticks(chart, 0, height)));
  const std::vector<std::string> palette = heat_palette();
  double names_width = 0;
  for (std::size_t c = 0; c < chart.channels.size(); ++c) {
    const std::vector<double> magnitudes = cell_peaks(chart, c, columns);
    const double reference = reference_of(chart, magnitudes, columns);
    page.add_caption(reference_caption(chart.channels[c], reference));
    const Box box = page.add_panel(height);
    page.svg().mosaic(box, columns, cell_colours(magnitudes, reference), palette);
    if (chart.voices) chart.voices->cone.draw(page.svg(), box, page.x(), chart.voices->frequencies);
    page.draw_ticks(box, frequency_ticks(chart, box.top, height));
    names_width = draw_row_names(page.svg(), box, chart.rows);
  }
  draw_colour_bar(page, names_width + 22, palette);
  return page.finish();
}

}  // namespace wavebank::plot
