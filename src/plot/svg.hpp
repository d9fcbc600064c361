#pragma once

#include <span>
#include <string>
#include <string_view>

namespace wavebank::plot {

// In pixels, with y growing downwards.
struct Point {
  double x;
  double y;
};

struct Box {
  double left;
  double top;
  double width;
  double height;

  double right() const { return left + width; }
  double bottom() const { return top + height; }
  Point centre() const { return {left + width / 2, top + height / 2}; }
};

inline constexpr std::string_view ink = "#222";
inline constexpr std::string_view faint_ink = "#5f6670";
inline constexpr std::string_view grid_ink = "#e3e6ea";

struct Pen {
  std::string_view colour = ink;
  double width = 1;
  bool dashed = false;
  double opacity = 1;
};

enum class Anchor { start, middle, end };

struct Font {
  Anchor anchor = Anchor::start;
  double size = 12;
  std::string_view colour = ink;
  bool bold = false;
  bool upright = false;  // read from the bottom to the top
};

// Any bytes as XML text. Each byte of a control character, or that is not UTF-8, becomes U+FFFD.
std::string escaped(std::string_view text);
// At most `most` characters, of which the last is an ellipsis if some were cut.
std::string shortened(std::string_view text, std::size_t most);
// A generous estimate, since the font is the viewer's.
double text_width(std::string_view text, double size = Font().size);

// A drawing on white, with no style sheet, script or outside link, so that every viewer shows the
// same.
class Svg {
 public:
  void line(Point from, Point to, const Pen& pen);
  void polyline(std::span<const Point> points, const Pen& pen);
  // Filled with the pen's colour.
  void polygon(std::span<const Point> points, const Pen& pen);
  void dot(Point centre, double radius, std::string_view colour);
  void fill(const Box& box, std::string_view colour);
  void outline(const Box& box, const Pen& pen);
  // `at` is halfway up the letters.
  void text(Point at, std::string_view words, const Font& font);
  // Rows of equal cells that fill the box from the top. Each holds an index into the palette.
  void mosaic(const Box& box, std::size_t columns, std::span<const unsigned char> cells,
              std::span<const std::string> palette);
  // An image that the drawing itself holds, stretched to fill the box.
  void image(const Box& box, std::string_view data_uri);

  std::string document(double width, double height, std::string_view title) const;

 private:
  void path(std::span<const Point> points, const Pen& pen, bool filled);

  std::string body_;
};

}  // namespace wavebank::plot
