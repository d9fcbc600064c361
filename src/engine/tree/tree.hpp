#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include <wavebank/transform.hpp>

#include "engine/kernels/lattice.hpp"
#include "engine/plan.hpp"

namespace wavebank {

// Which inputs one level reads: output i is made of the inputs stride * i - lead + dilation * t,
// for t from 0 to taps - 1.
struct Geometry {
  std::int64_t taps;
  std::int64_t stride;
  std::int64_t dilation;
  std::int64_t lead;

  std::int64_t span() const { return (taps - 1) * dilation + 1; }
  std::int64_t window_start(std::int64_t output) const { return stride * output - lead; }
  // The first output whose window starts at or after `input`.
  std::int64_t first_output_from(std::int64_t input) const {
    return stride == 1 ? input + lead : (input + lead + 1) / 2;
  }
  // The same step on a circle of n samples, where a dilation counts only modulo n.
  Geometry around(std::int64_t n) const {
    if (stride != 1) return *this;
    return {taps, stride, dilation % n, (taps / 2 - 1) * (dilation % n)};
  }
};

// One bank as the kernels take it: each filter reversed, one after the other.
template <class T>
struct Taps {
  std::vector<T> analysis;
  std::vector<T> synthesis;
  // Only in f64, and for a long orthogonal bank that decimates.
  std::optional<Lattice> analysis_lattice;
  std::optional<Lattice> synthesis_lattice;
};

// A transform made of filter banks, as data: which step feeds which, and what comes out.
class Tree final : public Plan {
 public:
  // Which outputs of a step are split again: the lowpass alone, or both, which gives packets.
  enum Splits { lowpass, both };

  // Where a run of samples goes: out as a band, or into a further step.
  struct Link {
    bool is_band;
    std::size_t index;
  };

  struct Node {
    std::size_t bank;
    int level;                   // from 1
    std::vector<Link> outputs;   // one for each channel of the bank
    std::size_t first_band = 0;  // all bands that come of this step lie from here
    std::size_t last_band = 0;   // to here
  };

  // Without decimation, both periodic modes mean a circle of the signal's own length.
  // `banks` is one bank, or the four of a dual tree. Recipe::plan checks that they suit the rest.
  Tree(Splits splits, bool decimated, std::span<const Bank> banks, int levels, Mode mode);

  std::unique_ptr<Analysis<double>> analysis(double) const override;
  std::unique_ptr<Analysis<float>> analysis(float) const override;
  std::unique_ptr<Synthesis<double>> synthesis(double, std::uint64_t length) const override;
  std::unique_ptr<Synthesis<float>> synthesis(float, std::uint64_t length) const override;
  std::size_t least_render() const override { return decimated_ ? 1 : layout_.reach / 4 + 1; }

  const std::vector<Band>& bands() const { return layout_.bands; }
  const std::vector<Node>& nodes() const { return nodes_; }
  // Each root takes the whole signal, and the inverse is their sum.
  const std::vector<Link>& roots() const { return roots_; }
  int levels() const { return levels_; }
  Mode mode() const { return mode_; }
  bool decimated() const { return decimated_; }
  // Whether the signal is extended once, by the reach of all levels. Otherwise each step extends
  // its own input, which without decimation would mirror a band far from where the signal ends.
  bool extends_once() const { return !decimated_ && mode_ != Mode::periodic; }
  template <class T>
  const Taps<T>& taps(const Node& node) const {
    return std::get<Taps<T>>(taps_[node.bank]);
  }

  Geometry geometry(int level) const;
  // The length of what comes out of `level` levels.
  std::uint64_t length_after(int level, std::uint64_t signal_length) const;

 private:
  void add_bank(const Bank& bank, double scale);
  Band band_at(int level) const;
  Link add_band(std::string name, int level, double low, double high);
  void add_lowpass_trees(std::span<const std::string> suffixes, std::size_t channels);
  Link add_packets(const std::string& path, std::uint64_t place);

  int levels_;
  Mode mode_;
  bool decimated_;
  std::size_t filter_length_ = 0;  // shorter filters are padded to it
  std::vector<std::tuple<Taps<double>, Taps<float>>> taps_;
  std::vector<Node> nodes_;
  std::vector<Link> roots_;
};

}  // namespace wavebank
