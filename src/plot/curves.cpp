#include "plot/curves.hpp"

#include <limits>

namespace wavebank::plot {
namespace {

// Zero is always in view, and no curve touches the frame.
Extent shown_values(const CurvePanel& panel) {
  Extent values{0, 0};
  for (const Curve& curve : panel.curves) values.include(curve.series.values());
  if (values.peak() == 0) return {-1, 1};
  constexpr double largest = std::numeric_limits<double>::max();
  const double margin = values.high / 16 - values.low / 16;
  return {std::max(values.low - margin, -largest), std::min(values.high + margin, largest)};
}

std::vector<Tick> value_ticks(const CurvePanel& panel, double top, double height) {
  return round_ticks({shown_values(panel), top + height, top}, 26);
}

void draw_curve_panel(Page& page, const CurvePanel& panel, double height, bool discrete) {
  std::vector<LegendEntry> legend;
  for (const Curve& curve : panel.curves) {
    // Dashes lie on another curve, and the colours further on stand out against the first.
    const std::string_view colour = series_colour(legend.size() + (curve.dashed ? 2 : 0));
    legend.push_back({curve.label, {colour, 1.6, curve.dashed}});
  }
  if (!legend[0].label.empty()) page.add_caption(panel.caption, legend);
  const Box box = page.add_panel(height);
  const Scale y{shown_values(panel), box.bottom(), box.top};
  const std::vector<Tick> ticks = value_ticks(panel, box.top, height);
  Svg& svg = page.svg();
  page.draw_grid(box);
  for (const Tick& tick : ticks) {
    svg.line({box.left, tick.position}, {box.right(), tick.position}, grid_pen);
  }
  svg.line({box.left, y(0)}, {box.right(), y(0)}, {"#aab0b8", 0.8});
  svg.outline(box, frame_pen);
  page.draw_ticks(box, ticks);
  const auto draw = discrete ? &Series::draw_samples : &Series::draw_curve;
  for (std::size_t c = 0; c < legend.size(); ++c) {
    (panel.curves[c].series.*draw)(svg, page.x(), y, legend[c].pen, 2 * panel_width);
  }
}

}  // namespace

std::string curves_svg(const CurveChart& chart) {
  const double height = chart.panels.size() == 1 ? 320 : 190;
  double labels_width = 0;
  for (const CurvePanel& panel : chart.panels) {
    labels_width = std::max(labels_width, widest_label(value_ticks(panel, 0, height)));
  }
  Page page(chart.heading, chart.axis, chart.value_title, labels_width);
  for (const CurvePanel& panel : chart.panels)
    draw_curve_panel(page, panel, height, chart.discrete);
  return page.finish();
}

}  // namespace wavebank::plot
