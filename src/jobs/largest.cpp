#include "jobs/largest.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>

#include "base/pipeline.hpp"

namespace wavebank {
namespace {

constexpr int key_bits = 128;
constexpr int digit_bits = 16;                      // of the key, settled by each pass
constexpr std::uint64_t most_candidates = 1 << 18;  // few enough to be ranked in memory
constexpr std::size_t most_ranking_threads = 4;     // each holds its own candidates

}  // namespace

LargestCoefficients::LargestCoefficients(const Metadata& metadata,
                                         const std::vector<bool>& chosen) {
  for (std::size_t b = 0; b < chosen.size(); ++b) {
    const auto partner = metadata.bands()[b].partner;
    if (!chosen[b] || partner.value_or(b) < b) continue;
    ranked_.push_back({b, partner, total_});
    total_ += metadata.band_length(b);
  }
}

// Positive doubles rise in the same order as their bits.
LargestCoefficients::Key LargestCoefficients::key_of(double magnitude, std::uint64_t place) {
  return Key{std::bit_cast<std::uint64_t>(magnitude)} << 64 | ~place;
}

template <class Visit>
void LargestCoefficients::for_each_key(const BandStore& bands, std::size_t channel,
                                       const Visit& visit) const {
  Buffer<double> re;
  Buffer<double> im;
  for (const auto& [band, partner, place] : ranked_) {
    const std::uint64_t length = bands.metadata().band_length(band);
    for (std::uint64_t first = 0; first < length; first += re.size()) {
      re.resize(std::min<std::uint64_t>(length - first, block_values / 2));
      im.resize(re.size());
      bands.read(band, channel, first, re);
      if (partner) bands.read(*partner, channel, first, im);
      for (std::size_t i = 0; i < re.size(); ++i) {
        visit(key_of(partner ? std::hypot(re[i], im[i]) : std::abs(re[i]), place + first + i));
      }
    }
  }
}

// A radix selection. The wanted key lies from `low` to `high`. Each pass counts the keys in that
// range by their next digit, which narrows it, until the keys in it are few enough to be held.
LargestCoefficients::Key LargestCoefficients::least_key_kept(const BandStore& bands,
                                                             std::size_t channel,
                                                             std::uint64_t count) const {
  Key low = 0;
  Key high = ~Key{0};
  if (count == 0) return high;
  if (count >= total_) return low;
  std::uint64_t candidates = total_;
  for (int shift = key_bits - digit_bits; candidates > most_candidates; shift -= digit_bits) {
    std::vector<std::uint64_t> counts(1 << digit_bits);
    for_each_key(bands, channel, [&](Key key) {
      if (key >= low && key <= high) ++counts[static_cast<std::size_t>((key - low) >> shift)];
    });
    std::size_t digit = counts.size() - 1;
    for (; digit > 0 && counts[digit] < count; --digit) count -= counts[digit];
    candidates = counts[digit];
    low += Key{digit} << shift;
    high = low + ((Key{1} << shift) - 1);
  }
  std::vector<Key> keys;
  keys.reserve(candidates);
  for_each_key(bands, channel, [&](Key key) {
    if (key >= low && key <= high) keys.push_back(key);
  });
  if (keys.size() < count) fail("{}: changed while it was read; try again", bands.name());
  std::nth_element(keys.begin(), keys.begin() + (count - 1), keys.end(), std::greater());
  return keys[count - 1];
}

void LargestCoefficients::find(const BandStore& bands, std::uint64_t count,
                               const JobControl& control) {
  const std::size_t channels = bands.metadata().channels();
  const std::uint64_t length = *bands.metadata().signal.length;
  least_kept_.resize(channels);
  std::vector<std::size_t> channel_of(std::min(control.threads, most_ranking_threads));
  std::size_t next = 0;
  const auto rank = [&](std::size_t t) {
    least_kept_[channel_of[t]] = least_key_kept(bands, channel_of[t], count);
  };
  const auto report = [&](std::size_t t) {
    control.progress(length / channels * (channel_of[t] + 1), length);
  };
  run_pipeline(
      channel_of.size(), [&](std::size_t t) { return (channel_of[t] = next++) < channels; },
      {{Stage::any_order, rank}, {Stage::in_order, report}}, Start::on_all_threads);
}

void LargestCoefficients::zero_the_rest(BandBlock& block) const {
  for (const auto& [band, partner, place] : ranked_) {
    BandBlock::Run& run = block.runs[band];
    for (std::size_t c = 0; c < run.frames.size(); ++c) {
      Buffer<double>& re = run.frames[c];
      Buffer<double>& im = block.runs[partner.value_or(band)].frames[c];
      for (std::size_t i = 0; i < re.size(); ++i) {
        const double magnitude = partner ? std::hypot(re[i], im[i]) : std::abs(re[i]);
        if (key_of(magnitude, place + run.first + i) < least_kept_[c]) re[i] = im[i] = 0;
      }
    }
  }
}

}  // namespace wavebank
