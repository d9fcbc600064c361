#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/sample_format.hpp"
#include "shrink/channel.hpp"
#include "shrink/noise/noise.hpp"

namespace wavebank {

// The transforms that are blended for a signal.
struct BlendPlan {
  // `depth` is the most levels that the wavelets have. It also bounds the frames, to 2^(depth + 4).
  BlendPlan(const SignalTraits& traits, std::optional<int> depth);

  bool operator==(const BlendPlan&) const = default;

  std::vector<std::string> wavelets;
  int levels = 0;
  std::vector<std::size_t> frames;  // ascending
  std::size_t block = 0;            // samples that share a weight
  std::size_t radius = 0;           // in blocks, of the window in which risks are compared
};

// A Noise as the transforms of one plan see it.
struct BlendNoise {
  Noise noise;                                 // without its spectrum
  double deviation = 0;                        // the variances are in its square
  std::vector<std::vector<double>> variances;  // for each transform; none if there is no noise
};

// The default method. Several transforms each estimate the noise, and at each place their estimates
// are weighted by how small an error they are likely to leave. That is done twice: the first blend
// is the pilot for the second. It holds working memory, so each thread needs its own.
class Blend {
 public:
  static std::unique_ptr<Blend> create(const BlendPlan& plan, Precision precision);
  virtual ~Blend() = default;

  // `strength` multiplies the deviation of the noise.
  virtual BlendNoise prepare(Noise noise, double strength) const = 0;

  // How many samples on either side of a stretch are read with it.
  virtual std::size_t halo() const = 0;
  // A stretch starts at a multiple of this.
  virtual std::size_t alignment() const = 0;
  // A length of stretch on which the halo wastes little, and which fits in modest memory.
  virtual std::size_t efficient_count() const = 0;
  // About how much memory it takes for each sample that it reads.
  virtual double bytes_per_sample() const = 0;

  // Gives the samples of the channel from `first`, as they are and cleaned. How a channel is
  // divided into stretches changes no bit.
  virtual void denoise(const Channel& channel, const BlendNoise& noise, std::uint64_t first,
                       std::span<double> samples, std::span<double> cleaned) = 0;
};

}  // namespace wavebank
