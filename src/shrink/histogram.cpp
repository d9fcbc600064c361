#include "shrink/histogram.hpp"

#include <algorithm>
#include <bit>

namespace wavebank {
namespace {

// Positive doubles sort as their bits do, so the exponent and the next 8 bits number the bins.
constexpr int bits_within_bin = 44;
constexpr std::size_t bins_per_octave = 256;

constexpr std::uint64_t bin_number(double magnitude) {
  return std::bit_cast<std::uint64_t>(magnitude) >> bits_within_bin;
}

constexpr std::uint64_t lowest_bin = bin_number(0x1p-96);
constexpr std::uint64_t highest_bin = bin_number(0x1p32) - 1;

double bin_edge(std::uint64_t bin) {
  return std::bit_cast<double>((lowest_bin + bin) << bits_within_bin);
}

}  // namespace

void Histogram::add(double magnitude) {
  const std::uint64_t bin = std::clamp(bin_number(magnitude), lowest_bin, highest_bin) - lowest_bin;
  auto& octave = octaves_[bin / bins_per_octave];
  if (octave.empty()) octave.resize(bins_per_octave);
  ++octave[bin % bins_per_octave];
  ++count_;
}

std::vector<Histogram::Bin> Histogram::bins() const {
  std::vector<Bin> filled;
  for (std::size_t octave = 0; octave < octaves_.size(); ++octave) {
    std::uint64_t bin = octave * bins_per_octave;
    for (const std::uint64_t count : octaves_[octave]) {
      if (count > 0) filled.push_back({bin_edge(bin), bin_edge(bin + 1), count});
      ++bin;
    }
  }
  return filled;
}

double Histogram::at_rank(std::uint64_t rank) const {
  for (const Bin& bin : bins()) {
    if (rank < bin.count) return bin.low + (bin.high - bin.low) * (rank + 0.5) / bin.count;
    rank -= bin.count;
  }
  return 0;
}

}  // namespace wavebank
