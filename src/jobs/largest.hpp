#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/job_control.hpp"
#include "formats/bands/bands.hpp"

namespace wavebank {

// Keeps the largest coefficients of each channel in some bands. A complex pair is one coefficient,
// ranked by its magnitude. Among equals, the earlier band and then the earlier index come first, so
// exactly the number asked for is kept.
class LargestCoefficients {
 public:
  // `chosen` has an entry for each band, the same for both parts of a pair.
  LargestCoefficients(const Metadata& metadata, const std::vector<bool>& chosen);

  // How many coefficients a channel has in those bands.
  std::uint64_t total() const { return total_; }
  // Finds the `count` largest in a few passes over the bands, in memory that does not grow with
  // their length or with `count`.
  void find(const BandStore& bands, std::uint64_t count, const JobControl& control);
  // Sets the others to 0. It may run on several blocks at once.
  void zero_the_rest(BandBlock& block) const;

 private:
  // A magnitude's bits, followed by its place counted backwards. No two keys are equal.
  __extension__ using Key = unsigned __int128;

  struct Ranked {
    std::size_t band;
    std::optional<std::size_t> partner;
    std::uint64_t place;  // of its first coefficient, among all that are ranked
  };

  static Key key_of(double magnitude, std::uint64_t place);
  template <class Visit>
  void for_each_key(const BandStore& bands, std::size_t channel, const Visit& visit) const;
  Key least_key_kept(const BandStore& bands, std::size_t channel, std::uint64_t count) const;

  std::vector<Ranked> ranked_;
  std::uint64_t total_ = 0;
  std::vector<Key> least_kept_;  // by channel
};

}  // namespace wavebank
