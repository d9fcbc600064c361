#include "plot/page.hpp"

#include <array>
#include <utility>

namespace wavebank::plot {
namespace {

constexpr double page_margin = 16;
constexpr double tick_length = 4;
constexpr double caption_height = 26;
constexpr double swatch_width = 22;
constexpr std::size_t longest_label = 32;
constexpr Font side_font{.anchor = Anchor::middle, .size = 13, .upright = true};

double entry_width(const LegendEntry& entry) {
  return swatch_width + 22 + text_width(shortened(entry.label, longest_label));
}

}  // namespace

// Okabe and Ito's palette, with a grey for its yellow, which is lost on white.
std::string_view series_colour(std::size_t index) {
  static constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                      "#e69f00", "#56b4e9", "#000000", "#8c8c8c"};
  return colours[index % colours.size()];
}

Page::Page(Heading heading, Axis axis, std::string side_title, double labels_width)
    : heading_(std::move(heading)),
      axis_(std::move(axis)),
      side_title_(std::move(side_title)),
      x_{axis_.values, page_margin + 32 + labels_width,
         page_margin + 32 + labels_width + panel_width},
      ticks_(axis_.ticks.empty()
                 ? round_ticks({axis_.values, 0, panel_width}, 64, axis_.unit, axis_.least_step)
                 : axis_.ticks),
      bottom_(page_margin + 44),
      right_(x_.to + page_margin + widest_label(ticks_) / 2) {
  for (Tick& tick : ticks_) tick.position += x_.from;
  svg_.text({x_.from, page_margin + 8}, heading_.title, {.size = 15, .bold = true});
  svg_.text({x_.from, page_margin + 28}, heading_.details, {.colour = faint_ink});
}

void Page::add_caption(std::string_view caption, std::span<const LegendEntry> legend) {
  const std::string words = shortened(caption, 2 * longest_label);
  bottom_ += top_ > 0 ? 8 : 0;
  svg_.text({x_.from, bottom_ + caption_height / 2}, words, {.size = 13});
  double width = 0;
  for (const LegendEntry& entry : legend) width += entry_width(entry);
  double x = std::max(x_.to - width, x_.from + text_width(words, 13));
  for (const LegendEntry& entry : legend) {
    if (x + entry_width(entry) > x_.to + 1) {
      x = x_.from;
      bottom_ += 18;
    }
    const double y = bottom_ + caption_height / 2;
    svg_.line({x + 16, y}, {x + 16 + swatch_width, y}, {entry.pen.colour, 2.2, entry.pen.dashed});
    svg_.text({x + 22 + swatch_width, y}, shortened(entry.label, longest_label), {});
    x += entry_width(entry);
  }
  bottom_ += caption_height;
}

Box Page::add_panel(double height) {
  if (top_ == 0) top_ = bottom_ = std::max(bottom_, page_margin + 52);
  bottom_ += height;
  return {x_.from, bottom_ - height, panel_width, height};
}

Box Page::panels() const { return {x_.from, top_, panel_width, bottom_ - top_}; }

void Page::draw_grid(const Box& panel) {
  for (const Tick& tick : ticks_) {
    svg_.line({tick.position, panel.top}, {tick.position, panel.bottom()}, grid_pen);
  }
}

void Page::draw_ticks(const Box& panel, std::span<const Tick> ticks) {
  for (const auto& [y, label] : ticks) {
    svg_.line({panel.left - tick_length, y}, {panel.left, y}, frame_pen);
    svg_.text({panel.left - 2 * tick_length, y}, label, {Anchor::end});
  }
}

void Page::draw_side_title(const Box& panel, std::string_view title) {
  Font font = side_font;
  font.size = std::min(font.size,
                       std::floor(font.size * 1.5 * panel.height / text_width(title, font.size)));
  svg_.text({page_margin + 6, panel.centre().y}, title, font);
}

void Page::widen_to(double x) { right_ = std::max(right_, x + page_margin); }

void Page::draw_right_title(double offset, std::string_view title) {
  svg_.text({x_.to + offset + 16, panels().centre().y}, title, side_font);
  widen_to(x_.to + offset + 24);
}

std::string Page::finish() {
  for (const auto& [x, label] : ticks_) {
    svg_.line({x, bottom_}, {x, bottom_ + tick_length}, frame_pen);
    svg_.text({x, bottom_ + 15}, label, {Anchor::middle});
  }
  const Point centre = panels().centre();
  svg_.text({centre.x, bottom_ + 36}, axis_.title, {Anchor::middle, side_font.size});
  svg_.text({page_margin + 6, centre.y}, side_title_, side_font);
  return svg_.document(right_, bottom_ + 42 + page_margin, heading_.title);
}

}  // namespace wavebank::plot
