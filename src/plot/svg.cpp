#include "plot/svg.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <vector>

#include <fmt/core.h>

namespace wavebank::plot {
namespace {

constexpr std::string_view replacement_character = "\uFFFD";

// The bytes of the first character, or 0 if it is malformed or nothing that XML can print.
std::size_t printable_size(std::string_view text) {
  static constexpr std::array<char32_t, 5> least_by_size{0, 0x20, 0xA0, 0x800, 0x10000};
  const auto lead = static_cast<unsigned char>(text[0]);
  const std::size_t marks = std::countl_one(lead);
  const std::size_t size = std::max<std::size_t>(marks, 1);
  if (marks == 1 || size > std::min<std::size_t>(4, text.size())) return 0;
  char32_t code = lead & (0x7FU >> marks);
  for (const unsigned char next : text.substr(1, size - 1)) {
    if (std::countl_one(next) != 1) return 0;
    code = code << 6 | (next & 0x3FU);
  }
  const bool banned = code == 0x7F || (code >= 0xD800 && code < 0xE000) || code == 0xFFFE ||
                      code == 0xFFFF || code > 0x10FFFF;
  return code < least_by_size[size] || banned ? 0 : size;
}

std::vector<std::string_view> characters_of(std::string_view text) {
  std::vector<std::string_view> characters;
  while (!text.empty()) {
    const std::size_t size = printable_size(text);
    characters.push_back(size > 0 ? text.substr(0, size) : replacement_character);
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return characters;
}

std::string pixels(double value) { return fmt::format("{}", std::round(value * 100) / 100); }

std::string stroke_attributes(const Pen& pen, double scale = 1) {
  std::string attributes =
      fmt::format(R"(stroke="{}" stroke-width="{}")", pen.colour, pixels(pen.width * scale));
  if (pen.dashed) attributes += fmt::format(R"( stroke-dasharray="{}")", pixels(5 * scale));
  if (pen.opacity < 1) attributes += fmt::format(R"( opacity="{}")", pen.opacity);
  return attributes;
}

std::string box_attributes(const Box& box) {
  return fmt::format(R"(x="{}" y="{}" width="{}" height="{}")", pixels(box.left), pixels(box.top),
                     pixels(box.width), pixels(box.height));
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string xml;
  for (const std::string_view character : characters_of(text)) {
    xml += character == "&"   ? "&amp;"
           : character == "<" ? "&lt;"
           : character == ">" ? "&gt;"
                              : character;
  }
  return xml;
}

std::string shortened(std::string_view text, std::size_t most) {
  std::vector<std::string_view> characters = characters_of(text);
  if (characters.size() > most) {
    characters.resize(most);
    characters.back() = "…";
  }
  std::string kept;
  for (const std::string_view character : characters) kept += character;
  return kept;
}

double text_width(std::string_view text, double size) {
  double ems = 0;
  // Most East Asian characters, which are square, lie from U+3000 on.
  for (const std::string_view character : characters_of(text)) {
    ems += character >= "\u3000" ? 1 : 0.62;
  }
  return std::ceil(ems * size);
}

void Svg::line(Point from, Point to, const Pen& pen) {
  body_ += fmt::format("<path d=\"M{} {}L{} {}\" {}/>\n", pixels(from.x), pixels(from.y),
                       pixels(to.x), pixels(to.y), stroke_attributes(pen));
}

void Svg::polyline(std::span<const Point> points, const Pen& pen) { path(points, pen, false); }

void Svg::polygon(std::span<const Point> points, const Pen& pen) { path(points, pen, true); }

// Paths make up most of a file, so they are written as relative steps in whole tenths of a pixel.
void Svg::path(std::span<const Point> points, const Pen& pen, bool filled) {
  body_ += fmt::format(R"svg(<path transform="scale(.1)" fill="{}" {} d="m)svg",
                       filled ? pen.colour : "none", stroke_attributes(pen, 10));
  long x = 0;
  long y = 0;
  for (const Point point : points) {
    const long dx = std::lround(point.x * 10) - x;
    const long dy = std::lround(point.y * 10) - y;
    body_ += fmt::format(" {} {}", dx, dy);
    x += dx;
    y += dy;
  }
  body_ += filled ? "z\"/>\n" : "\"/>\n";
}

void Svg::dot(Point centre, double radius, std::string_view colour) {
  body_ += fmt::format("<circle cx=\"{}\" cy=\"{}\" r=\"{}\" fill=\"{}\"/>\n", pixels(centre.x),
                       pixels(centre.y), pixels(radius), colour);
}

void Svg::fill(const Box& box, std::string_view colour) {
  body_ += fmt::format("<rect {} fill=\"{}\"/>\n", box_attributes(box), colour);
}

void Svg::outline(const Box& box, const Pen& pen) {
  body_ +=
      fmt::format("<rect {} fill=\"none\" {}/>\n", box_attributes(box), stroke_attributes(pen));
}

void Svg::text(Point at, std::string_view words, const Font& font) {
  if (words.empty()) return;
  static constexpr std::array anchors{"start", "middle", "end"};
  const std::string turn =
      font.upright ? fmt::format(" transform=\"rotate(-90 {} {})\"", pixels(at.x), pixels(at.y))
                   : "";
  body_ += fmt::format(
      "<text x=\"{}\" y=\"{}\" font-size=\"{}\" text-anchor=\"{}\" fill=\"{}\"{}{}>{}</text>\n",
      pixels(at.x), pixels(at.y + 0.36 * font.size), font.size,
      anchors[static_cast<std::size_t>(font.anchor)], font.colour,
      font.bold ? " font-weight=\"bold\"" : "", turn, escaped(words));
}

// Each colour is one path, with a stroke for each run of cells. An image would not do, because
// viewers blur its edges.
void Svg::mosaic(const Box& box, std::size_t columns, std::span<const unsigned char> cells,
                 std::span<const std::string> palette) {
  struct Strokes {
    std::string steps;
    long x = 0;
    long y = 0;
  };
  std::vector<Strokes> by_colour(palette.size());
  const long width = static_cast<long>(columns);
  const long rows = std::ssize(cells) / width;
  for (long y = 0; y < rows; ++y) {
    const auto row = cells.subspan(y * width, width);
    for (long x = 0, end = 0; x < width; x = end) {
      while (end < width && row[end] == row[x]) ++end;
      Strokes& strokes = by_colour[row[x]];
      strokes.steps += fmt::format("m{} {}h{}", x - strokes.x, y - strokes.y, end - x);
      strokes.x = end;
      strokes.y = y;
    }
  }
  fill(box, palette.front());  // hides the seams in a viewer that smooths edges anyway
  body_ += fmt::format(
      "<g transform=\"translate({} {}) scale({:.6g} {:.6g})\" fill=\"none\" "
      "shape-rendering=\"crispEdges\">\n",
      pixels(box.left), pixels(box.top), box.width / width, box.height / rows);
  for (std::size_t colour = 1; colour < palette.size(); ++colour) {
    if (by_colour[colour].steps.empty()) continue;
    body_ += fmt::format("<path stroke=\"{}\" d=\"M0 .5{}\"/>\n", palette[colour],
                         by_colour[colour].steps);
  }
  body_ += "</g>\n";
}

void Svg::image(const Box& box, std::string_view data_uri) {
  // Older viewers know only the xlink form.
  body_ += fmt::format(
      "<image {} preserveAspectRatio=\"none\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
      "xlink:href=\"{}\"/>\n",
      box_attributes(box), data_uri);
}

std::string Svg::document(double width, double height, std::string_view title) const {
  return fmt::format(
      R"(<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}"
 font-family="Helvetica, Arial, sans-serif" stroke-linejoin="round">
<title>{2}</title>
<rect width="{0}" height="{1}" fill="#fff"/>
{3}</svg>
)",
      std::ceil(width), std::ceil(height), escaped(title), body_);
}

}  // namespace wavebank::plot
