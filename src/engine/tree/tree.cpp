#include "engine/tree/tree.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

#include "base/errors.hpp"
#include "base/limits.hpp"

namespace wavebank {
namespace {

void check_request(Shape shape, std::span<const Bank> banks, int levels) {
  if (levels < 1 || levels > level_limit(shape)) {
    fail<UsageError>("{} levels are outside the limit of {}; give 1 to {}", levels, shapes[shape],
                     level_limit(shape));
  }
  if (banks.size() != (shape == Shape::dtcwt ? 4 : 1)) {
    fail<UsageError>("dtcwt takes a dual-tree set of four banks, and other transforms one bank");
  }
  for (const Bank& bank : banks) {
    if ((shape == Shape::wpt || shape == Shape::dtcwt) && bank.channels() != 2) {
      fail<UsageError>("{} needs a two-channel bank, and this one has {} channels", shapes[shape],
                       bank.channels());
    }
  }
}

// Zeros go evenly on both sides of a shorter filter, which keeps its delay at L - 1.
template <class T>
std::vector<T> reversed_taps(const std::vector<Filter>& filters, std::size_t length, double scale) {
  std::vector<T> taps;
  for (const Filter& filter : filters) {
    const std::size_t margin = (length - filter.size()) / 2;
    taps.insert(taps.end(), margin, 0);
    for (std::size_t m = filter.size(); m-- > 0;) taps.push_back(static_cast<T>(filter[m] * scale));
    taps.insert(taps.end(), margin, 0);
  }
  return taps;
}

}  // namespace

int level_limit(Shape shape) {
  if (shape == Shape::swt) return limits::swt_levels;
  return shape == Shape::wpt ? limits::wpt_levels : limits::levels;
}

Tree::Tree(Shape shape, std::span<const Bank> banks, int levels, Mode mode)
    : levels_(levels),
      mode_(shape == Shape::swt ? Mode::periodic : mode),
      decimated_(shape != Shape::swt) {
  check_request(shape, banks, levels);
  for (const Bank& bank : banks) length_ = std::max(length_, bank.taps());
  for (std::size_t b = 0; b < banks.size(); ++b) {
    // Each tree of a pair takes x / sqrt(2), and gives its inverse over sqrt(2).
    add_bank(banks[b], shape == Shape::dtcwt && b < 2 ? std::numbers::sqrt2 / 2 : 1);
  }
  if (shape == Shape::wpt) {
    roots_.push_back(add_packets("", 0));
  } else if (shape == Shape::dtcwt) {
    add_lowpass_trees(std::array<std::string, 2>{"_re", "_im"}, 2);
    for (std::size_t b = 0; b < bands_.size(); ++b) bands_[b].partner = b ^ 1U;
  } else {
    add_lowpass_trees(std::array<std::string, 1>{""}, banks[0].channels());
  }
}

void Tree::add_bank(const Bank& bank, double scale) {
  // Without decimation every sample is rebuilt twice over.
  const double synthesis_scale = decimated_ ? scale : scale / 2;
  const auto in_precision = [&]<class T>(T) {
    return Taps<T>{reversed_taps<T>(bank.analysis(), length_, scale),
                   reversed_taps<T>(bank.synthesis(), length_, synthesis_scale)};
  };
  taps_.emplace_back(in_precision(double{}), in_precision(float{}));
}

Tree::Link Tree::add_band(Band band) {
  for (int level = 1; level <= band.level; ++level) {
    const Geometry step = geometry(level);
    band.centre += band.spacing() * (0.5 * (step.span() - 1) - step.lead);
    band.halvings += decimated_ ? 1 : 0;
  }
  bands_.push_back(std::move(band));
  return {true, bands_.size() - 1};
}

// One tree for each suffix, built from the coarse end so that the bands come in their order.
void Tree::add_lowpass_trees(std::span<const std::string> suffixes, std::size_t channels) {
  const std::size_t trees = suffixes.size();
  for (const std::string& suffix : suffixes) {
    const std::string name = fmt::format("a{}{}", levels_, suffix);
    roots_.push_back(add_band({name, levels_, true, 0, std::ldexp(0.5, -levels_)}));
  }
  for (int level = levels_; level >= 1; --level) {
    const double low = std::ldexp(0.5, -level);
    for (std::size_t tree = 0; tree < trees; ++tree) {
      Node node{trees == 1 || level == 1 ? tree : trees + tree, level, {roots_[tree]}};
      for (std::size_t k = 1; k < channels; ++k) {
        const std::string suffix = channels == 2 ? suffixes[tree] : fmt::format("_{}", k);
        const std::string name = fmt::format("d{}{}", level, suffix);
        node.outputs.push_back(add_band({name, level, false, low, 2 * low}));
      }
      nodes_.push_back(std::move(node));
      roots_[tree] = {false, nodes_.size() - 1};
    }
  }
}

// `place` counts the packets of this depth by frequency. Decimating a highpass band mirrors its
// spectrum, so below an odd place the lowpass filter keeps the upper half: the Gray-code order.
Tree::Link Tree::add_packets(const std::string& path, std::uint64_t place) {
  const int depth = static_cast<int>(path.size());
  if (depth == levels_) {
    const double width = std::ldexp(0.5, -depth);
    return add_band({path, depth, place == 0, width * place, width * (place + 1)});
  }
  const Link lowpass = add_packets(path + 'a', 2 * place + place % 2);
  const Link highpass = add_packets(path + 'd', 2 * place + 1 - place % 2);
  nodes_.push_back({0, depth + 1, {lowpass, highpass}});
  return {false, nodes_.size() - 1};
}

Tree Tree::as_parts() const {
  Tree parts = *this;
  parts.levels_ = 0;
  parts.mode_ = Mode::zero;
  parts.decimated_ = true;
  parts.nodes_.clear();
  parts.roots_.clear();
  for (Band& band : parts.bands_) {
    band = {band.name, band.level, band.approximation, band.low, band.high};
    parts.roots_.push_back({true, parts.roots_.size()});
  }
  return parts;
}

Geometry Tree::geometry(int level) const {
  const auto taps = static_cast<std::int64_t>(length_);
  if (decimated_) return {taps, 2, 1, mode_ == Mode::periodization ? taps / 2 - 1 : taps - 2};
  const std::int64_t dilation = std::int64_t{1} << (level - 1);
  return {taps, 1, dilation, (taps / 2 - 1) * dilation};
}

std::uint64_t Tree::length_after(int level, std::uint64_t signal_length) const {
  const std::uint64_t overhang = mode_ == Mode::periodization ? 1 : length_ - 1;
  std::uint64_t n = signal_length;
  for (int j = 0; decimated_ && j < level; ++j) n = n / 2 + (n % 2 + overhang) / 2;
  return n;
}

std::optional<std::size_t> Tree::find_band(std::string_view name) const {
  const auto band = std::ranges::find(bands_, name, &Band::name);
  if (band == bands_.end()) return std::nullopt;
  return band - bands_.begin();
}

std::vector<std::string> Tree::band_names() const {
  std::vector<std::string> names(bands_.size());
  std::ranges::transform(bands_, names.begin(), &Band::name);
  return names;
}

std::uint64_t Tree::reach() const { return (length_ - 1) * ((std::uint64_t{1} << levels_) - 1); }

std::uint64_t Tree::computable(std::span<const std::uint64_t> available) const {
  std::vector<std::uint64_t> rebuilt;  // by node; a node stands after those that it feeds
  const auto least = [&](const std::vector<Link>& links) {
    auto count = std::numeric_limits<std::uint64_t>::max();
    for (const Link& link : links) {
      count = std::min(count, link.is_band ? available[link.index] : rebuilt[link.index]);
    }
    return count;
  };
  for (const Node& node : nodes_) {
    const std::uint64_t lead = geometry(node.level).lead;
    rebuilt.push_back(std::max(2 * least(node.outputs), lead) - lead);
  }
  return least(roots_);
}

}  // namespace wavebank
