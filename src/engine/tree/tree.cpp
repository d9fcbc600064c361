#include "engine/tree/tree.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "base/errors.hpp"
#include "engine/tree/analysis.hpp"
#include "engine/tree/equivalent_filter.hpp"
#include "engine/tree/synthesis.hpp"

namespace wavebank {
namespace {

// The most coefficients of one channel that may lie past the end of a signal. They leave the engine
// together, so this bounds its memory.
constexpr std::uint64_t most_overhang = 1 << 26;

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

// By how much one channel of a bank scales energy, beyond what an orthogonal bank does. A bank may
// put its gain in the analysis or in the synthesis, and a band's energy should not depend on which.
double excess_energy_gain(const Bank& bank, std::size_t channel) {
  constexpr double rounded_taps = 1e-3;
  const bool at_nyquist = channel == 1 && bank.channels() == 2;
  double gain = 0;
  for (const double tap : bank.analysis()[at_nyquist ? 1 : 0])
    gain = tap + (at_nyquist ? -gain : gain);
  const double excess = gain * gain / 2;
  const bool blocks_its_band = excess < 1e-12;
  return blocks_its_band || std::abs(excess - 1) < rounded_taps ? 1 : excess;
}

// Gives the bands below a node their centres and weights.
void place_bands(const Tree& tree, std::span<const Bank> banks, const Tree::Node& node,
                 const EquivalentFilter& before, double weight, std::vector<Band>& bands) {
  const Geometry step = tree.geometry(node.level);
  const std::span<const double> taps = tree.taps<double>(node).analysis;
  for (std::size_t k = 0; k < node.outputs.size(); ++k) {
    const EquivalentFilter filter =
        before.then(taps.subspan(k * step.taps, step.taps), 1.0 * step.lead / step.dilation);
    // An undecimated step keeps twice as many coefficients of the same size.
    const double own = weight * step.stride / 2 / excess_energy_gain(banks[node.bank], k);
    const Tree::Link link = node.outputs[k];
    if (link.is_band) {
      bands[link.index].centre = filter.centre_of_energy();
      bands[link.index].weight = own;
    } else {
      place_bands(tree, banks, tree.nodes()[link.index], filter, own, bands);
    }
  }
}

}  // namespace

Tree::Tree(Splits splits, bool decimated, std::span<const Bank> banks, int levels, Mode mode)
    : levels_(levels),
      mode_(!decimated && mode == Mode::periodization ? Mode::periodic : mode),
      decimated_(decimated) {
  const bool dual = banks.size() > 1;
  for (const Bank& bank : banks) filter_length_ = std::max(filter_length_, bank.taps());
  for (std::size_t b = 0; b < banks.size(); ++b) {
    // Each tree of a pair takes x / sqrt(2), and gives its inverse over sqrt(2).
    add_bank(banks[b], dual && b < 2 ? std::numbers::sqrt2 / 2 : 1);
  }
  layout_.forward_wraps = mode_ == Mode::periodization || mode_ == Mode::periodic;
  layout_.inverse_wraps = mode_ == (decimated_ ? Mode::periodization : Mode::periodic);
  layout_.reach = (filter_length_ - 1) * ((std::uint64_t{1} << levels_) - 1);
  if (splits == both) {
    roots_.push_back(add_packets("", 0));
  } else if (dual) {
    add_lowpass_trees(std::array<std::string, 2>{"_re", "_im"}, banks[0].channels());
  } else {
    add_lowpass_trees(std::array<std::string, 1>{""}, banks[0].channels());
  }
  std::uint64_t overhang = 0;
  for (const Band& band : bands()) overhang += band.length(0);
  if (overhang > most_overhang) {
    fail<UsageError>(
        "{} levels of {} taps put {} coefficients past the end of the signal, and the limit is {}; "
        "give fewer levels, or the mode periodization",
        levels, filter_length_, overhang, most_overhang);
  }
  for (const Link root : roots_) {
    place_bands(*this, banks, nodes_[root.index], {}, 1, layout_.bands);
  }
}

std::unique_ptr<Analysis<double>> Tree::analysis(double) const {
  return std::make_unique<TreeAnalysis<double>>(*this);
}

std::unique_ptr<Analysis<float>> Tree::analysis(float) const {
  return std::make_unique<TreeAnalysis<float>>(*this);
}

// Jobs fetch coefficients from files, where each read has a fixed cost, so these two work on longer
// tiles than would suit the cache.
std::unique_ptr<Synthesis<double>> Tree::synthesis(double, std::uint64_t length) const {
  return std::make_unique<TreeSynthesis<double>>(*this, length, block_values / 2);
}

std::unique_ptr<Synthesis<float>> Tree::synthesis(float, std::uint64_t length) const {
  return std::make_unique<TreeSynthesis<float>>(*this, length, block_values / 2);
}

void Tree::add_bank(const Bank& bank, double scale) {
  // Without decimation every sample is rebuilt twice over.
  const double synthesis_scale = decimated_ ? scale : scale / 2;
  const auto in_precision = [&]<class T>(T) {
    return Taps<T>{reversed_taps<T>(bank.analysis(), filter_length_, scale),
                   reversed_taps<T>(bank.synthesis(), filter_length_, synthesis_scale)};
  };
  taps_.emplace_back(in_precision(double{}), in_precision(float{}));
  if (!decimated_ || bank.channels() != 2) return;
  auto& taps = std::get<Taps<double>>(taps_.back());
  taps.analysis_lattice = analysis_lattice(taps.analysis);
  taps.synthesis_lattice = synthesis_lattice(taps.synthesis);
}

// What all bands of one level have in common.
Band Tree::band_at(int level) const {
  Band band{.level = level};
  for (int j = 1; j <= level; ++j) {
    const Geometry step = geometry(j);
    band.lookahead += band.spacing * step.lead;
    if (extends_once()) band.padding += step.lead;
    if (!decimated_) continue;
    band.padding += band.spacing * (mode_ == Mode::periodization ? 1 : filter_length_ - 1);
    band.spacing *= 2;
  }
  return band;
}

Tree::Link Tree::add_band(std::string name, int level, double low, double high) {
  Band& band = layout_.bands.emplace_back(band_at(level));
  band.name = std::move(name);
  band.approximation = low == 0;
  band.low = low;
  band.high = high;
  return {true, bands().size() - 1};
}

// One tree for each suffix, built from the coarse end so that the bands come in their order. The
// two parts of a complex band stand side by side.
void Tree::add_lowpass_trees(std::span<const std::string> suffixes, std::size_t channels) {
  const std::size_t trees = suffixes.size();
  for (const std::string& suffix : suffixes) {
    const std::string name = fmt::format("a{}{}", levels_, suffix);
    roots_.push_back(add_band(name, levels_, 0, std::ldexp(0.5, -levels_)));
  }
  for (int level = levels_; level >= 1; --level) {
    const std::size_t first = nodes_.size();
    for (std::size_t tree = 0; tree < trees; ++tree) {
      nodes_.push_back({trees == 1 || level == 1 ? tree : trees + tree, level, {roots_[tree]}});
      roots_[tree] = {false, first + tree};
    }
    const double low = std::ldexp(0.5, -level);
    for (std::size_t k = 1; k < channels; ++k) {
      const std::string channel = channels == 2 ? "" : fmt::format("_{}", k);
      for (std::size_t tree = 0; tree < trees; ++tree) {
        const std::string name = fmt::format("d{}{}{}", level, channel, suffixes[tree]);
        nodes_[first + tree].outputs.push_back(add_band(name, level, low, 2 * low));
        nodes_[first + tree].last_band = bands().size() - 1;
      }
    }
  }
  for (std::size_t b = 0; trees == 2 && b < bands().size(); ++b) layout_.bands[b].partner = b ^ 1U;
}

// `place` counts the packets of this depth by frequency. Decimating a highpass band mirrors its
// spectrum, so below an odd place the lowpass filter keeps the upper half: the Gray-code order.
Tree::Link Tree::add_packets(const std::string& path, std::uint64_t place) {
  const int depth = static_cast<int>(path.size());
  if (depth == levels_) {
    const double width = std::ldexp(0.5, -depth);
    return add_band(path, depth, width * place, width * (place + 1));
  }
  const std::size_t first_band = bands().size();
  const Link low = add_packets(path + 'a', 2 * place + place % 2);
  const Link high = add_packets(path + 'd', 2 * place + 1 - place % 2);
  nodes_.push_back({0, depth + 1, {low, high}, first_band, bands().size() - 1});
  return {false, nodes_.size() - 1};
}

Geometry Tree::geometry(int level) const {
  const auto taps = static_cast<std::int64_t>(filter_length_);
  if (decimated_) return {taps, 2, 1, mode_ == Mode::periodization ? taps / 2 - 1 : taps - 2};
  const std::int64_t dilation = std::int64_t{1} << (level - 1);
  return {taps, 1, dilation, (extends_once() ? taps - 1 : taps / 2 - 1) * dilation};
}

std::uint64_t Tree::length_after(int level, std::uint64_t signal_length) const {
  return band_at(level).length(signal_length);
}

}  // namespace wavebank
