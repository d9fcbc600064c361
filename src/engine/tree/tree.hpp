#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include <wavebank/transform.hpp>

#include "base/names.hpp"

namespace wavebank {

enum class Shape { dwt, swt, wpt, dtcwt };

inline constexpr Names<Shape, 4> shapes{{"dwt", "swt", "wpt", "dtcwt"}};

int level_limit(Shape shape);

// Where one level looks: output i is made of inputs stride * i - lead + dilation * t, t < taps.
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
  // Around a circle of n samples, a dilation counts only modulo n.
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
};

struct Band {
  std::string name;
  int level = 0;
  bool approximation = false;  // lowpass at every level
  double low = 0;              // the nominal range, in cycles a sample of the signal
  double high = 0.5;
  int halvings = 0;                    // how often it was decimated
  double centre = 0;                   // of coefficient 0's support, in samples of the signal
  std::optional<std::size_t> partner;  // the other part of a complex band

  // d1 for d1_2 and d1_re.
  std::string family() const { return name.substr(0, name.find('_')); }
  double spacing() const { return static_cast<double>(std::uint64_t{1} << halvings); }
};

// A transform as data: which step feeds which, and what comes out. Running it, inverting it and
// every file format work from this alone.
class Tree {
 public:
  // Where a run of samples goes: out as a band, or into a further step.
  struct Link {
    bool is_band;
    std::size_t index;
  };

  struct Node {
    std::size_t bank;
    int level;                  // from 1
    std::vector<Link> outputs;  // one for each channel of the bank
  };

  // `banks` is one bank, or for dtcwt the four of DualTreeBanks. swt has no use for the mode.
  Tree(Shape shape, std::span<const Bank> banks, int levels, Mode mode);

  // The tree of a multiresolution analysis: the same bands at full length, whose sum is the signal.
  Tree as_parts() const;

  const std::vector<Band>& bands() const { return bands_; }
  const std::vector<Node>& nodes() const { return nodes_; }
  // Each root takes the whole signal, and the inverse is their sum.
  const std::vector<Link>& roots() const { return roots_; }
  int levels() const { return levels_; }
  Mode mode() const { return mode_; }
  template <class T>
  const Taps<T>& taps(const Node& node) const {
    return std::get<Taps<T>>(taps_[node.bank]);
  }

  Geometry geometry(int level) const;
  // The length of what comes out of `level` levels.
  std::uint64_t length_after(int level, std::uint64_t signal_length) const;
  std::uint64_t band_length(std::size_t band, std::uint64_t signal_length) const {
    return length_after(bands_[band].halvings, signal_length);
  }
  std::optional<std::size_t> find_band(std::string_view name) const;
  std::vector<std::string> band_names() const;

  // Whether the first coefficients need the last samples.
  bool forward_wraps() const { return mode_ == Mode::periodization || mode_ == Mode::periodic; }
  // Whether the first samples need the last coefficients.
  bool inverse_wraps() const { return !decimated_ || mode_ == Mode::periodization; }
  bool decimated() const { return decimated_; }

  // How far one coefficient reaches, (L - 1)(2^J - 1) samples: also the most by which the inverse
  // of a stream lags its input.
  std::uint64_t reach() const;
  // How many samples can be rebuilt from the first `available[b]` coefficients of each band b,
  // unless the inverse wraps.
  std::uint64_t computable(std::span<const std::uint64_t> available) const;

 private:
  void add_bank(const Bank& bank, double scale);
  Link add_band(Band band);
  void add_lowpass_trees(std::span<const std::string> suffixes, std::size_t channels);
  Link add_packets(const std::string& path, std::uint64_t place);

  int levels_;
  Mode mode_;
  bool decimated_;
  std::size_t length_ = 0;  // of every filter
  std::vector<std::tuple<Taps<double>, Taps<float>>> taps_;
  std::vector<Node> nodes_;
  std::vector<Link> roots_;
  std::vector<Band> bands_;
};

}  // namespace wavebank
