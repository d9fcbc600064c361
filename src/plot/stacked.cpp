#include <cmath>

#include "plot/band_chart.hpp"

namespace wavebank::plot {
namespace {

constexpr std::size_t most_stacked_columns = 64'000;  // each of up to three points of 8 bytes
constexpr double small_print = 11;

// The range of a lane. It is symmetric if the values swing about zero, and includes zero if they
// come near it.
Extent lane_values(const Series& series) {
  Extent values = series.values();
  const double peak = values.peak();
  const double other_side = std::min(-values.low, values.high);  // negative if they never cross
  if (other_side > peak / 4) return {-peak, peak};
  if (other_side > -peak / 4) values.include({0, 0});
  return values;
}

std::string range_label(Extent values) {
  if (values.low == values.high) return figure(values.low, 3);
  if (values.low == -values.high) return "±" + figure(values.high, 3);
  // A small swing about a large offset needs more digits to show.
  const Wide lost = std::log10(values.peak() / (Wide{values.high} - values.low));
  const int digits = 3 + std::clamp(static_cast<int>(lost), 0, 14);
  return figure(values.low, digits) + " to " + figure(values.high, digits);
}

std::string frequency_label(const BandRow& row) {
  return figure(row.frequencies.low, 4) + "–" + figure(row.frequencies.high, 4);
}

void shade_overhang(Page& page, const Box& box, Extent duration) {
  const double start = page.x()(duration.low);
  const double end = page.x()(duration.high);
  constexpr std::string_view shade = "#f1f2f4";
  if (start > box.left) page.svg().fill({box.left, box.top, start - box.left, box.height}, shade);
  if (end < box.right()) page.svg().fill({end, box.top, box.right() - end, box.height}, shade);
}

// Returns the width of the label at its right.
double draw_lane(Page& page, const Box& lane, const Series& series, std::size_t channel,
                 std::size_t detail) {
  const Extent values = lane_values(series);
  const double margin = std::max(3.0, lane.height / 12);
  const Scale y{values, lane.bottom() - margin, lane.top + margin};
  if (values.low <= 0 && values.high >= 0) {
    page.svg().line({lane.left, y(0)}, {lane.right(), y(0)}, grid_pen);
  }
  series.draw_samples(page.svg(), page.x(), y, {series_colour(channel), 0.8}, detail);
  const std::string label = range_label(values);
  page.svg().text({lane.right() + 8, lane.centre().y}, label,
                  {.size = small_print, .colour = faint_ink});
  return text_width(label, small_print);
}

void label_row(Svg& svg, const Box& box, const BandRow& row) {
  const double x = box.left - 8;
  const double y = box.centre().y;
  svg.text({x, y - 7}, row.name, {.anchor = Anchor::end, .bold = true});
  svg.text({x, y + 7}, frequency_label(row), {Anchor::end, small_print, faint_ink});
}

void add_channel_legend(Page& page, const std::vector<std::string>& channels) {
  if (channels.size() == 1 && channels[0].empty()) return;
  std::vector<LegendEntry> legend;
  legend.reserve(channels.size());
  for (const std::string& name : channels) legend.push_back({name, {series_colour(legend.size())}});
  page.add_caption("", legend);
}

}  // namespace

// Coefficients may overhang the signal. Very deep levels would leave it no room, so the axis passes
// each end by at most a quarter of the signal.
Extent with_overhang(const BandChart& chart) {
  Extent time = chart.duration;
  const double most = (time.high - time.low) / 4;
  for (const BandRow& row : chart.rows) time.include(row.channels[0].places());
  // Keeps the outermost coefficients off the frame.
  if (time.low < chart.duration.low) time.low -= std::min(most / 20, chart.duration.low - time.low);
  if (time.high > chart.duration.high)
    time.high += std::min(most / 20, time.high - chart.duration.high);
  return {std::max(time.low, chart.duration.low - most),
          std::min(time.high, chart.duration.high + most)};
}

std::string stacked_svg(const BandChart& chart) {
  double labels_width = 0;
  for (const BandRow& row : chart.rows) {
    labels_width = std::max(
        {labels_width, text_width(row.name, 13), text_width(frequency_label(row), small_print)});
  }
  Page page(chart.heading, chart.time, chart.frequency_title, labels_width);
  add_channel_legend(page, chart.channels);

  const std::size_t lanes = chart.channels.size();
  const double lane_height =
      std::clamp(std::floor(440.0 / chart.rows.size() / lanes), lanes == 1 ? 34.0 : 26.0, 120.0);
  const std::size_t detail = chart.columns_within(most_stacked_columns);
  double ranges_width = 0;
  for (auto row = chart.rows.rbegin(); row != chart.rows.rend(); ++row) {
    const Box box = page.add_panel(lanes * lane_height);
    shade_overhang(page, box, chart.duration);
    page.draw_grid(box);
    if (row != chart.rows.rbegin()) {
      page.svg().line({box.left, box.top}, {box.right(), box.top}, {"#b9bec5", 0.8});
    }
    label_row(page.svg(), box, *row);
    for (std::size_t c = 0; c < lanes; ++c) {
      const Box lane{box.left, box.top + c * lane_height, box.width, lane_height};
      ranges_width = std::max(ranges_width, draw_lane(page, lane, row->channels[c], c, detail));
    }
  }
  page.svg().outline(page.panels(), frame_pen);
  page.draw_right_title(8 + ranges_width, "Range of values");
  return page.finish();
}

}  // namespace wavebank::plot
