#include "plot/signal_chart.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "plot/png.hpp"

namespace wavebank::plot {
namespace {

constexpr int heat_steps = 128;
constexpr double side_gap = 14;
constexpr double side_width = 132;
// The colours span the least of these factors in amplitude that leaves no more than `dark_share` of
// the picture black: so 20 dB for a climate record, and 60 dB for speech.
constexpr int least_half_decades = 2;
constexpr int most_half_decades = 6;
constexpr double dark_share = 0.12;

// Averages values under a triangle around each of `count` equal cells that span `extent` values.
// Where cells are smaller than values, that interpolates between them.
std::vector<double> resampled(std::span<const double> values, double extent, std::size_t count) {
  const double width = extent / count;
  const double reach = std::max(1.0, width);
  const auto last = static_cast<double>(values.size() - 1);
  std::vector<double> cells(count);
  for (std::size_t c = 0; c < count; ++c) {
    const double centre = std::clamp((c + 0.5) * width - 0.5, 0.0, last);
    double weights = 0;
    for (std::size_t i = std::max(0.0, std::ceil(centre - reach));
         i <= std::min(last, centre + reach); ++i) {
      const double weight = reach - std::abs(i - centre);
      cells[c] += weight * values[i];
      weights += weight;
    }
    cells[c] /= weights;
  }
  return cells;
}

// The logarithm of an amplitude, from its square.
double log_amplitude(double power) { return std::log10(std::max(power, 1e-30)) / 2; }

// The last label is left out if it would run into the scale of the colours.
Axis clear_of_side(Axis time) {
  for (Tick& tick : time.ticks) {
    if (tick.position + text_width(tick.label) / 2 > panel_width + side_gap + 2) tick.label.clear();
  }
  return time;
}

class SignalPainter {
 public:
  explicit SignalPainter(const SignalChart& chart)
      : chart_(chart),
        has_scalogram_(!chart.channels[0].power.empty()),
        crowding_(std::sqrt(chart.channels.size())),
        waveform_height_(std::round(std::max(64.0, (has_scalogram_ ? 110 : 300) / crowding_))),
        scalogram_height_(std::round(std::max(130.0, 340 / crowding_))),
        // Two pixels to each of the page's, for a fine screen, while the file stays small.
        columns_(chart.channels.size() <= 2 ? 2 * panel_width : panel_width),
        page_(chart.heading, has_scalogram_ ? clear_of_side(chart.time) : chart.time, "",
              labels_width()) {}

  std::string draw() {
    for (std::size_t c = 0; c < chart_.channels.size(); ++c) {
      const ChannelChart& channel = chart_.channels[c];
      if (c > 0 && has_scalogram_) page_.add_panel(8);
      if (!channel.name.empty()) page_.add_caption(channel.name);
      draw_waveform(channel.waveform, series_colour(has_scalogram_ ? 0 : c));
      if (has_scalogram_) draw_scalogram(channel, c + 1 == chart_.channels.size());
    }
    return page_.finish();
  }

 private:
  // No part of the curve touches the frame.
  static Scale value_scale(const Series& waveform, double top, double height) {
    constexpr double largest = std::numeric_limits<double>::max();
    const Extent values = waveform.values();
    const double margin = values.high / 16 - values.low / 16;
    return {{std::max(values.low - margin, -largest), std::min(values.high + margin, largest)},
            top + height,
            top};
  }

  std::vector<Tick> value_ticks(const Series& waveform, double top) const {
    return round_ticks(value_scale(waveform, top, waveform_height_),
                       std::min(30.0, waveform_height_ / 4.5));
  }

  double labels_width() const {
    double width =
        has_scalogram_
            ? widest_label(chart_.frequency_axis.ticks(chart_.frequencies, 0, scalogram_height_))
            : 0;
    for (const ChannelChart& channel : chart_.channels) {
      width = std::max(width, widest_label(value_ticks(channel.waveform, 0)));
    }
    return width;
  }

  void draw_waveform(const Series& waveform, std::string_view colour) {
    const Box box = page_.add_panel(waveform_height_);
    const std::vector<Tick> ticks = value_ticks(waveform, box.top);
    page_.draw_grid(box);
    for (const Tick& tick : ticks) {
      page_.svg().line({box.left, tick.position}, {box.right(), tick.position}, grid_pen);
    }
    const Scale y = value_scale(waveform, box.top, box.height);
    const Pen pen{colour, has_scalogram_ ? 0.8 : 1};
    const double samples = chart_.time.values.high - chart_.time.values.low;
    if (samples < 2) page_.svg().dot({box.centre().x, box.centre().y}, 2.4, colour);
    waveform.draw_curve(page_.svg(), page_.x(), y, pen, columns_);
    page_.svg().outline(box, frame_pen);
    page_.draw_ticks(box, ticks);
  }

  // The logarithms of the amplitudes that the colours span. The cone does not count, unless it
  // covers everything, since a trend can make it far brighter than the rest.
  Extent colour_range(const std::vector<std::vector<double>>& levels) const {
    const Scale column{chart_.time.values, 0, static_cast<double>(columns_)};
    std::vector<double> clear;
    for (std::size_t v = 0; v < levels.size(); ++v) {
      const double frequency =
          chart_.frequencies.low *
          std::pow(chart_.frequencies.high / chart_.frequencies.low, (v + 0.5) / levels.size());
      const Extent places = chart_.cone.clear_at(frequency);
      if (places.empty()) continue;
      clear.insert(clear.end(), levels[v].begin() + std::lround(column(places.low)),
                   levels[v].begin() + std::lround(column(places.high)));
    }
    if (clear.empty()) {
      for (const auto& voice : levels) clear.insert(clear.end(), voice.begin(), voice.end());
    }
    const double top = std::ranges::max(clear);
    const auto dark = clear.begin() + static_cast<std::ptrdiff_t>(dark_share * clear.size());
    std::ranges::nth_element(clear, dark);
    const int halves = std::clamp(static_cast<int>(std::ceil(2 * (top - *dark))),
                                  least_half_decades, most_half_decades);
    return {top - halves / 2.0, top};
  }

  std::vector<unsigned char> pixels(const std::vector<std::vector<double>>& levels,
                                    Extent range) const {
    const auto rows = static_cast<std::size_t>(scalogram_height_);
    std::vector<unsigned char> image(rows * columns_);
    std::vector<double> voices(levels.size());
    for (std::size_t c = 0; c < columns_; ++c) {
      for (std::size_t v = 0; v < voices.size(); ++v) voices[v] = levels[v][c];
      const std::vector<double> column = resampled(voices, voices.size(), rows);
      for (std::size_t r = 0; r < rows; ++r) {
        const double step = heat_steps * (column[r] - range.low) / (range.high - range.low);
        image[(rows - 1 - r) * columns_ + c] =
            static_cast<unsigned char>(std::clamp(step, 0.0, heat_steps - 1.0));
      }
    }
    return image;
  }

  void draw_scalogram(const ChannelChart& channel, bool is_last) {
    page_.add_panel(12);
    const Box box = page_.add_panel(scalogram_height_);
    const double steps = (chart_.time.values.high - chart_.time.values.low) / chart_.step;
    std::vector<std::vector<double>> levels;
    std::vector<double> spectrum;
    for (const std::vector<double>& voice : channel.power) {
      std::vector<double>& row = levels.emplace_back(resampled(voice, steps, columns_));
      spectrum.push_back(log_amplitude(std::reduce(row.begin(), row.end()) / row.size()));
      std::ranges::transform(row, row.begin(), log_amplitude);
    }
    const Extent range = channel.amplitude > 0 ? colour_range(levels) : Extent{0, 1};
    Svg& svg = page_.svg();
    svg.image(box, png_data_uri(columns_, pixels(levels, range), heat_colours(heat_steps)));
    chart_.cone.draw(svg, box, page_.x(), chart_.frequencies);
    svg.outline(box, frame_pen);
    const std::vector<Tick> ticks =
        chart_.frequency_axis.ticks(chart_.frequencies, box.top, box.height);
    page_.draw_ticks(box, ticks);
    page_.draw_side_title(box, chart_.frequency_axis.title);

    const Box side{box.right() + side_gap, box.top, side_width, box.height};
    page_.widen_to(side.right() + 16);
    if (channel.amplitude == 0)
      return svg.text(side.centre(), "constant", {Anchor::middle, 12, faint_ink});
    for (const Tick& tick : ticks)
      svg.line({side.left, tick.position}, {side.right(), tick.position}, grid_pen);
    const double unit = std::log10(channel.amplitude);
    draw_amplitude_scale(side, {range.low + unit, range.high + unit}, is_last);
    draw_spectrum(side, spectrum, range);
  }

  // It serves both the colours and the spectrum above it.
  void draw_amplitude_scale(const Box& side, Extent logarithms, bool titled) {
    Svg& svg = page_.svg();
    const Box bar{side.left, side.bottom(), side.width, 9};
    std::vector<unsigned char> ramp(heat_steps);
    std::iota(ramp.begin(), ramp.end(), 0);
    svg.image(bar, png_data_uri(ramp.size(), ramp, heat_colours(heat_steps)));
    svg.outline(bar, frame_pen);
    const auto ticks = [&](double gap) {
      return log_ticks({logarithms, bar.left, bar.right()}, gap);
    };
    for (const auto& [x, label] : ticks_that_fit(ticks, 24, 0)) {
      svg.line({x, side.top}, {x, side.bottom()}, grid_pen);
      svg.line({x, bar.bottom()}, {x, bar.bottom() + 3}, frame_pen);
      svg.text({x, bar.bottom() + 11}, label, {Anchor::middle, 11});
    }
    if (titled) svg.text({bar.centre().x, side.bottom() + 36}, "Amplitude", {Anchor::middle, 13});
  }

  void draw_spectrum(const Box& side, std::span<const double> spectrum, Extent range) {
    const Scale x{range, side.left, side.right()};
    std::vector<Point> curve;
    curve.reserve(spectrum.size());
    for (std::size_t v = 0; v < spectrum.size(); ++v) {
      curve.push_back({x(spectrum[v]), side.bottom() - side.height * (v + 0.5) / spectrum.size()});
    }
    std::vector<Point> area{{side.left, curve.back().y}, {side.left, curve.front().y}};
    area.insert(area.end(), curve.begin(), curve.end());
    Svg& svg = page_.svg();
    svg.polygon(area, {.colour = series_colour(0), .width = 0, .opacity = 0.15});
    svg.polyline(curve, {series_colour(0), 1.4});
    svg.outline(side, frame_pen);
    svg.text({side.centre().x, side.top - 10}, "RMS over time", {Anchor::middle, 12, faint_ink});
  }

  const SignalChart& chart_;
  bool has_scalogram_;
  double crowding_;
  double waveform_height_;
  double scalogram_height_;
  std::size_t columns_;
  Page page_;
};

}  // namespace

std::string signal_svg(const SignalChart& chart) { return SignalPainter(chart).draw(); }

}  // namespace wavebank::plot
