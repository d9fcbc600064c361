#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/tree/tree.hpp"
#include "shrink/rules.hpp"

namespace wavebank {

// Removes white noise with one transform, from stretches in memory that are each taken as periodic.
//
// With a rule, it shrinks each band by its threshold. With none, it makes two passes:
//  1. A pilot estimate keeps the coefficients that stand out from the noise alone, as at an edge,
//     and in part those whose neighbourhood does, as in a tone or a vowel.
//  2. The signal's own coefficients are weighted by p / (p + s^2), where p is the pilot's energy
//     there and s the deviation of the noise: an empirical Wiener filter.
class Denoiser {
 public:
  // The tree must outlive this.
  Denoiser(const Tree& tree, const Method& method) : tree_(&tree), method_(method) {}

  // How many samples on either side can bear on one of the result.
  std::uint64_t reach() const;
  // About how much memory it takes for each sample of a stretch.
  double bytes_per_sample() const;

  // `cutoffs` is as in shrink/rules.hpp.
  void denoise(std::span<const double> cutoffs, std::span<double> samples);

 private:
  void shrink_bands(std::span<const double> thresholds);
  void make_pilot(std::span<const double> deviations);
  void weight_by_pilot(std::span<const double> deviations);
  void measure_energy(const Bands<double>& bands, std::size_t band, double deviation, double width);
  void apply_gains(Bands<double>& bands, std::size_t band) const;

  const Tree* tree_;
  Method method_;
  Bands<double> bands_;
  Bands<double> pilot_;
  // Along one band, in units of its noise:
  std::vector<double> energy_;
  std::vector<double> local_energy_;
  std::vector<double> gains_;
};

}  // namespace wavebank
