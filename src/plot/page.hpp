#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "plot/axis.hpp"
#include "plot/svg.hpp"

namespace wavebank::plot {

inline constexpr std::size_t panel_width = 720;
inline constexpr Pen frame_pen{faint_ink, 0.8};
inline constexpr Pen grid_pen{grid_ink, 0.8};

struct Heading {
  std::string title;
  std::string details;
};

struct LegendEntry {
  std::string label;
  Pen pen;
};

// Colours that the colour-blind can tell apart too. They repeat after eight.
std::string_view series_colour(std::size_t index);

// A heading, then panels one below the other, then the horizontal axis that they share.
class Page {
 public:
  // `labels_width` is the room needed left of the panels, not counting `side_title`.
  Page(Heading heading, Axis axis, std::string side_title, double labels_width);

  Svg& svg() { return svg_; }
  const Scale& x() const { return x_; }

  // Adds a line of text above the next panel, with the legend at its right. Long legends take more
  // lines.
  void add_caption(std::string_view caption, std::span<const LegendEntry> legend = {});
  Box add_panel(double height);
  // The box around all the panels so far.
  Box panels() const;

  void draw_grid(const Box& panel);
  // These two draw left of a panel. The title is for a page that has none for all its panels.
  void draw_ticks(const Box& panel, std::span<const Tick> ticks);
  void draw_side_title(const Box& panel, std::string_view title);
  // Draws a title `offset` pixels right of all the panels, and widens the page to hold it.
  void draw_right_title(double offset, std::string_view title);
  void widen_to(double x);

  std::string finish();

 private:
  Svg svg_;
  Heading heading_;
  Axis axis_;
  std::string side_title_;
  Scale x_;
  std::vector<Tick> ticks_;
  double top_ = 0;  // of the first panel
  double bottom_;   // of what has been added
  double right_;    // of the page
};

}  // namespace wavebank::plot
