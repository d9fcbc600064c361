#pragma once

#include <string>
#include <vector>

#include "plot/page.hpp"
#include "plot/series.hpp"

namespace wavebank::plot {

struct Curve {
  std::string label;  // a lone curve needs none
  Series series;
  bool dashed = false;
};

struct CurvePanel {
  std::string caption;
  std::vector<Curve> curves;
};

struct CurveChart {
  Heading heading;
  Axis axis;
  std::string value_title;
  bool discrete = false;  // samples of a signal, and not of a function
  std::vector<CurvePanel> panels;
};

std::string curves_svg(const CurveChart& chart);

}  // namespace wavebank::plot
