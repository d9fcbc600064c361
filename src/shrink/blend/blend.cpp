#include "shrink/blend/blend.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <limits>

#include "engine/kernels/kernels.hpp"
#include "shrink/blend/estimator.hpp"
#include "shrink/frame_pair.hpp"
#include "shrink/noise/level.hpp"

namespace wavebank {
namespace {

constexpr int usual_blend_levels = 8;
constexpr std::size_t wavelet_block = 16;
constexpr std::size_t wavelet_risk_radius = 1024;

// An estimate whose risk exceeds the least by as much as the best one keeps of the noise gets
// exp(-risk_sharpness) of its weight. Where next to nothing is kept, a share of the risk stands in.
constexpr double risk_sharpness = 2.5;
constexpr double least_risk_share = 0.01;

std::size_t rounded_up(std::size_t count, std::size_t step) {
  return (count + step - 1) / step * step;
}

template <class T>
class BlendOf final : public Blend {
 public:
  explicit BlendOf(const BlendPlan& plan) : plan_(plan) {
    for (const std::string& name : plan.wavelets) {
      estimators_.push_back(wavelet_estimator<T>(load_bank(name), plan.levels));
    }
    for (const std::size_t frame : plan.frames) estimators_.push_back(fourier_estimator<T>(frame));
    estimates_.resize(estimators_.size());
    weights_.resize(estimators_.size());
    kept_.resize(estimators_.size());
    for (std::size_t k = 0; k <= 2 * plan.radius; ++k) {
      triangle_.push_back(1 + std::min(k, 2 * plan.radius - k));
    }
    for (std::size_t n = 0; n < plan.block; ++n) rise_.push_back((n + T(0.5)) / plan.block);
  }

  BlendNoise prepare(Noise noise, double strength) const override {
    BlendNoise prepared;
    const double loudest = std::ranges::max(noise.spectrum);
    prepared.deviation = noise.unit * std::sqrt(loudest) * strength;
    if (prepared.deviation == 0) return prepared;
    for (double& value : noise.spectrum) value /= loudest;
    for (const auto& estimator : estimators_) {
      prepared.variances.push_back(estimator->variances(noise.spectrum));
      for (double& value : prepared.variances.back()) value = std::max(value, least_variance);
    }
    prepared.noise = {.unit = noise.unit, .drift = std::move(noise.drift)};
    return prepared;
  }

  std::size_t halo() const override {
    std::size_t total = 0;
    for (const bool with_pilot : {false, true}) {
      std::size_t reach = 0;
      for (const auto& estimator : estimators_)
        reach = std::max(reach, estimator->reach(with_pilot));
      total += reach + (plan_.radius + 2) * plan_.block;
    }
    return rounded_up(total, alignment());
  }

  std::size_t alignment() const override { return plan_.frames.back(); }

  std::size_t efficient_count() const override {
    const std::size_t halos = plan_.wavelets.empty() ? 8 : 4;  // wavelets take far more memory
    return rounded_up(std::max<std::size_t>(halos * halo(), 1 << 14), alignment());
  }

  double bytes_per_sample() const override {
    const std::size_t rows =
        3 + estimators_.size() + plan_.wavelets.size() * (2 * plan_.levels + 10);
    return sizeof(double) + rows * sizeof(T);
  }

  void denoise(const Channel& channel, const BlendNoise& noise, std::uint64_t first,
               std::span<double> samples, std::span<double> cleaned) override {
    const std::size_t margin = halo();
    const auto start = static_cast<std::int64_t>(first - margin);
    input_.resize(rounded_up(samples.size(), alignment()) + 2 * margin);
    channel.read(start, input_);
    std::copy_n(&input_[margin], samples.size(), samples.begin());
    if (noise.variances.empty()) {
      std::ranges::copy(samples, cleaned.begin());
      return;
    }

    const double unit = unit_for(peak_of(input_));
    samples_.resize(input_.size());
    std::ranges::transform(input_, samples_.begin(),
                           [scale = 1 / unit](double x) { return x * scale; });
    const double variance = std::min(std::pow(noise.deviation / unit, 2), greatest_level);
    levels_.clear();
    for (const double level : noise_levels(channel, noise.noise, start + plan_.block / 2,
                                           plan_.block, input_.size() / plan_.block)) {
      levels_.push_back(std::clamp(level * variance, least_level, greatest_level));
    }

    blend(noise, {});
    pilot_.resize(samples_.size());
    std::ranges::transform(samples_, removed_, pilot_.begin(), std::minus());
    blend(noise, pilot_);
    // Only what is removed has been rounded to T, so a signal with no noise keeps every bit.
    constexpr double largest = std::numeric_limits<double>::max();
    for (std::size_t i = 0; i < cleaned.size(); ++i) {
      cleaned[i] = std::min(largest, std::max(-largest, samples[i] - removed_[margin + i] * unit));
    }
  }

 private:
  // These keep every energy finite. Noise that low is lost in the rounding of T anyway.
  static constexpr double least_variance = 1e-12;
  static constexpr double least_level = sizeof(T) == 4 ? 1e-18 : 1e-40;
  static constexpr double greatest_level = 1e16;

  // Sets removed_.
  void blend(const BlendNoise& noise, std::span<const T> pilot) {
    for (std::size_t e = 0; e < estimators_.size(); ++e) {
      estimators_[e]->estimate({samples_, plan_.block, levels_, noise.variances[e]}, pilot,
                               estimates_[e]);
    }
    find_weights();
    mix();
  }

  // Stein's unbiased estimate of the squared error is, but for a constant, the energy removed plus
  // twice that of the noise that is kept.
  void find_weights() {
    const std::size_t blocks = levels_.size();
    std::vector<Buffer<T>>& risks = weights_;
    for (std::size_t e = 0; e < estimates_.size(); ++e) {
      Estimate<T>& estimate = estimates_[e];
      smooth(estimate.kept, kept_[e]);
      for (T& kept : estimate.kept) kept *= 2;
      shrink_loops<T>().add_block_products(estimate.removed.data(), estimate.removed.data(), 1,
                                           plan_.block, blocks, estimate.kept.data());
      smooth(estimate.kept, risks[e]);
    }
    for (std::size_t k = 0; k < blocks; ++k) {
      T least_risk = risks[0][k];
      T least_kept = kept_[0][k];
      for (std::size_t e = 1; e < risks.size(); ++e) {
        least_risk = std::min(least_risk, risks[e][k]);
        least_kept = std::min(least_kept, kept_[e][k]);
      }
      const T scale = least_kept + T(least_risk_share) * least_risk + std::numeric_limits<T>::min();
      T sum = 0;
      for (Buffer<T>& weights : weights_) {
        const T excess = T(risk_sharpness) * (weights[k] - least_risk) / scale;
        weights[k] = std::exp(-std::min<T>(excess, 20));  // no less, to keep clear of subnormals
        sum += weights[k];
      }
      for (Buffer<T>& weights : weights_) weights[k] /= sum;
    }
  }

  void smooth(const Buffer<T>& values, Buffer<T>& sums) const {
    const Term<T> term{values.data(), triangle_.data()};
    sums.assign(values.size(), 0);
    kernels().steps<T>().synthesize_dilated({&term, 1}, triangle_.size(), 1,
                                            values.size() - 2 * plan_.radius, &sums[plan_.radius]);
  }

  // A weight belongs to the middle of its block, and runs straight to that of the next.
  void mix() {
    removed_.resize(samples_.size());
    std::ranges::fill(removed_, 0);
    for (std::size_t e = 0; e < estimates_.size(); ++e) {
      const std::size_t first = plan_.block / 2;
      shrink_loops<T>().add_ramped(&estimates_[e].removed[first], weights_[e].data(), rise_.data(),
                                   plan_.block, levels_.size() - 1, &removed_[first]);
    }
  }

  BlendPlan plan_;
  std::vector<std::unique_ptr<Estimator<T>>> estimators_;
  std::vector<T> triangle_;
  std::vector<T> rise_;  // from 0 to 1 over a block
  // For each sample:
  Buffer<double> input_;
  Buffer<T> samples_;
  Buffer<T> pilot_;
  Buffer<T> removed_;
  std::vector<Estimate<T>> estimates_;
  // For each block:
  Buffer<T> levels_;
  std::vector<Buffer<T>> kept_;
  std::vector<Buffer<T>> weights_;
};

}  // namespace

// Audio takes frames for attacks, for syllables and for held notes. Wavelets would add a tenth of
// a decibel to those, at more than twice the time.
BlendPlan::BlendPlan(const SignalTraits& traits, std::optional<int> depth) {
  const std::size_t finest = finest_resolution(traits);
  const std::uint64_t allowed = depth ? std::uint64_t{16} << *depth : finest;
  const std::size_t longest = std::min({finest, allowed, std::bit_floor(traits.length / 2)});
  for (const std::size_t divisor : traits.audio ? std::vector{32, 4, 1} : std::vector{16, 1}) {
    const std::size_t frame = std::max(std::min(finest / divisor, longest), smallest_fft);
    if (frames.empty() || frame > frames.back()) frames.push_back(frame);
  }
  if (traits.audio) {
    block = frames.front() / 2;
    radius = std::min(finest / 4, frames.back()) / block;
    return;
  }
  wavelets = {"sym8", "haar"};
  // A band that is all signal comes to no harm, so the levels go on until it has 4 coefficients.
  const int octaves = static_cast<int>(std::bit_width(traits.length)) - 1;
  levels = std::clamp(octaves - 2, 1, depth.value_or(usual_blend_levels));
  block = wavelet_block;
  radius = std::min(wavelet_risk_radius, frames.back()) / block;
}

std::unique_ptr<Blend> Blend::create(const BlendPlan& plan, Precision precision) {
  if (precision == Precision::f32) return std::make_unique<BlendOf<float>>(plan);
  return std::make_unique<BlendOf<double>>(plan);
}

}  // namespace wavebank
