#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "formats/bands/metadata.hpp"

namespace wavebank {

// The inverse transform for one thread, in the metadata's precision but with doubles on both sides.
class Reconstructor {
 public:
  // Fills `values` from a band, or returns false if the band counts as zero.
  using Fetch =
      std::function<bool(std::size_t band, std::uint64_t first, std::span<double> values)>;

  // The metadata must outlive this. `file` is named if a sample overflows.
  static std::unique_ptr<Reconstructor> of(const Metadata& metadata, std::string file);
  virtual ~Reconstructor() = default;

  // From all bands, or from `only` one.
  void render(std::uint64_t first, std::span<double> samples, const Fetch& fetch,
              std::optional<std::size_t> only = std::nullopt) {
    rebuild(first, samples, fetch, only);
  }

 private:
  virtual void rebuild(std::uint64_t first, std::span<double> samples, const Fetch& fetch,
                       std::optional<std::size_t> only) = 0;
};

}  // namespace wavebank
