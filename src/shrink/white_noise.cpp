#include "shrink/white_noise.hpp"

#include <cmath>
#include <span>

namespace wavebank {
namespace {

// Of odd length, with lag 0 in the middle.
using Autocorrelation = std::vector<double>;

Autocorrelation after_filter(const Autocorrelation& input, std::span<const double> taps) {
  const std::size_t last = taps.size() - 1;
  Autocorrelation own(2 * last + 1);
  for (std::size_t i = 0; i <= last; ++i) {
    for (std::size_t j = 0; j <= last; ++j) own[last + i - j] += taps[i] * taps[j];
  }
  Autocorrelation output(input.size() + 2 * last);
  for (std::size_t i = 0; i < input.size(); ++i) {
    for (std::size_t j = 0; j < own.size(); ++j) output[i + j] += input[i] * own[j];
  }
  return output;
}

Autocorrelation even_lags(const Autocorrelation& all) {
  Autocorrelation even;
  for (std::size_t i = all.size() / 2 % 2; i < all.size(); i += 2) even.push_back(all[i]);
  return even;
}

WhiteNoise noise_with(const Autocorrelation& correlation) {
  const double variance = correlation[correlation.size() / 2];
  if (variance <= 0) return {0, 1};
  double redundancy = 0;
  for (const double value : correlation) redundancy += (value / variance) * (value / variance);
  return {std::sqrt(variance), redundancy};
}

// The next level sees only the even lags, whether it decimates or spreads its taps, so the
// autocorrelation stays as short as two filters at any depth.
void follow_noise(const Tree& tree, const Tree::Node& node, const Autocorrelation& input,
                  std::vector<WhiteNoise>& bands) {
  const std::span<const double> taps = tree.taps<double>(node).analysis;
  const std::size_t length = taps.size() / node.outputs.size();
  for (std::size_t k = 0; k < node.outputs.size(); ++k) {
    const Autocorrelation output = after_filter(input, taps.subspan(k * length, length));
    const Tree::Link link = node.outputs[k];
    if (link.is_band) {
      bands[link.index] = noise_with(tree.decimated() ? even_lags(output) : output);
    } else {
      follow_noise(tree, tree.nodes()[link.index], even_lags(output), bands);
    }
  }
}

}  // namespace

std::vector<WhiteNoise> white_noise_in(const Tree& tree) {
  std::vector<WhiteNoise> bands(tree.bands().size());
  for (const Tree::Link root : tree.roots())
    follow_noise(tree, tree.nodes()[root.index], {1}, bands);
  return bands;
}

}  // namespace wavebank
