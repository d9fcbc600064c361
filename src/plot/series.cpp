#include "plot/series.hpp"

#include <array>
#include <cmath>

namespace wavebank::plot {
namespace {

constexpr std::size_t most_bins = 4096;
constexpr double least_stem_gap = 5;  // pixels

// Several extents are kept side by side, so that no comparison waits for the one before.
Extent extent_of(std::span<const double> values) {
  std::array<Extent, 4> extents;
  for (; values.size() >= extents.size(); values = values.subspan(extents.size())) {
    for (std::size_t i = 0; i < extents.size(); ++i) extents[i].include({values[i], values[i]});
  }
  Extent all;
  for (const double value : values) all.include({value, value});
  for (const Extent extent : extents) all.include(extent);
  return all;
}

}  // namespace

void Series::add(std::uint64_t first, std::span<const double> values) {
  if (values.empty()) return;
  count_ = std::max(count_, first + values.size());
  while (count_ > most_bins * bin_size_) merge_neighbours();
  bins_.resize((count_ + bin_size_ - 1) / bin_size_);
  while (!values.empty()) {
    const auto part = values.first(std::min(values.size(), bin_size_ - first % bin_size_));
    bins_[first / bin_size_].include(extent_of(part));
    first += part.size();
    values = values.subspan(part.size());
  }
}

void Series::merge_neighbours() {
  std::vector<Extent> merged((bins_.size() + 1) / 2);
  for (std::size_t i = 0; i < bins_.size(); ++i) merged[i / 2].include(bins_[i]);
  bins_.swap(merged);
  bin_size_ *= 2;
}

Extent Series::values() const {
  Extent all;
  for (const Extent bin : bins_) all.include(bin);
  return all;
}

Extent Series::places() const { return {start_, static_cast<double>(place(count_ - 1))}; }

std::vector<Extent> Series::columns(const Scale& x, std::size_t count) const {
  std::vector<Extent> columns(count);
  const auto last = static_cast<double>(count - 1);
  const auto edge = [&](std::size_t bin) {
    return x.fraction(place(std::min(bin * bin_size_, count_) - 0.5L)) * count;
  };
  for (std::size_t bin = 0; bin < bins_.size(); ++bin) {
    const double left = edge(bin);
    const double right = edge(bin + 1);
    if (right <= 0 || left >= count) continue;
    // A bin goes to the columns whose middles it covers, or else to the one that it lies in.
    const bool narrow = std::round(left) == std::round(right);
    const double from = narrow ? std::floor((left + right) / 2) : std::round(left);
    const double to = narrow ? from : std::round(right) - 1;
    for (std::size_t c = std::clamp(from, 0.0, last); c <= std::clamp(to, 0.0, last); ++c) {
      columns[c].include(bins_[bin]);
    }
  }
  return columns;
}

bool Series::is_exact() const {
  return bin_size_ == 1 && std::ranges::all_of(bins_, [](Extent e) { return e.low == e.high; });
}

void Series::draw_samples(Svg& svg, const Scale& x, const Scale& y, const Pen& pen,
                          std::size_t detail) const {
  const double gap = (x.fraction(place(1)) - x.fraction(place(0))) * (x.to - x.from);
  // A stem takes as many bytes as some eighteen points of a curve.
  const bool sparse = gap >= least_stem_gap && count_ * (is_exact() ? 6 : 12) <= detail;
  const bool has_baseline = y.values.low <= 0 && y.values.high >= 0;
  if (!sparse || !has_baseline) draw_curve(svg, x, y, pen, detail);
  if (!sparse) return;
  for (std::size_t i = 0; i < bins_.size(); ++i) {
    const auto stem = [&](double value) {
      const Point tip{x(place(i)), y(value)};
      if (has_baseline) svg.line({tip.x, y(0)}, tip, {pen.colour, 1});
      svg.dot(tip, gap < 2 * least_stem_gap ? 1.6 : 2.4, pen.colour);
    };
    stem(bins_[i].low);
    if (bins_[i].high != bins_[i].low) stem(bins_[i].high);
  }
}

void Series::draw_curve(Svg& svg, const Scale& x, const Scale& y, const Pen& pen,
                        std::size_t detail) const {
  if (count_ > 3 * detail || !is_exact()) return draw_envelope(svg, x, y, pen, detail);
  if (count_ == 0) return;
  std::vector<Point> points(count_);
  for (std::size_t i = 0; i < count_; ++i) points[i] = {x(place(i)), y(bins_[i].low)};
  svg.polyline(points, pen);
}

void Series::draw_envelope(Svg& svg, const Scale& x, const Scale& y, const Pen& pen,
                           std::size_t detail) const {
  const std::vector<Extent> extents = columns(x, detail);
  std::vector<Point> upper;
  std::vector<Point> lower;
  for (std::size_t c = 0; c < detail; ++c) {
    if (extents[c].empty()) continue;
    const double middle = x.from + (x.to - x.from) * (c + 0.5) / detail;
    upper.push_back({middle, y(extents[c].high)});
    lower.push_back({middle, y(extents[c].low)});
  }
  if (upper.empty()) return;
  upper.insert(upper.end(), lower.rbegin(), lower.rend());
  svg.polygon(upper, {pen.colour, pen.width});
}

}  // namespace wavebank::plot
