#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "engine/kernels/kernels.hpp"
#include "shrink/blend/estimator.hpp"
#include "shrink/frame_pair.hpp"

namespace wavebank {
namespace {

// Energies are in units of the noise.
constexpr double lone_bin_energy = 12;
constexpr double bin_neighbourhood_energy = 2.8;

// The context of a bin is so many others of its frame, so far apart. Where all of them are kept,
// the threshold is divided by one more than the weight.
constexpr std::size_t context_bins = 15;
constexpr std::size_t context_step = 4;
constexpr double context_weight = 8;

// How much of a neighbourhood lies in the next frame, and in the next bin, on either side.
struct Neighbourhood {
  double frame;
  double bin;
};
constexpr Neighbourhood pilot_neighbourhood{0.3, 0.3};
constexpr Neighbourhood wiener_neighbourhood{0.2, 0};

// Frames overlap by half, and pass through a sine window on the way in and again on the way out.
template <class T>
class FourierEstimator final : public Estimator<T> {
 public:
  explicit FourierEstimator(std::size_t frame)
      : frame_(frame),
        bins_(frame / 2 + 1),
        fft_(frame),
        window_(frame),
        out_window_(frame),
        pairs_{FramePair<T>(frame), FramePair<T>(frame)},
        spare_(frame) {
    for (std::size_t n = 0; n < frame; ++n) {
      window_[n] = std::sin(std::numbers::pi * (n + 0.5) / frame);
      out_window_[n] = window_[n] / frame;
    }
    for (auto* row : {&variances_, &weights_, &around_, &gains_}) row->resize(bins_);
    first_gains_.resize(bins_ + context_bins * context_step);
    for (auto& row : losses_) row.resize(bins_);
    for (auto& row : energies_) row.resize(bins_ + 2);
  }

  // The spectrum is convolved with that of the window, by multiplying their autocorrelations.
  std::vector<double> variances(std::span<const double> spectrum) const override {
    const std::size_t steps = spectrum.size() - 1;
    if (steps == 1) return std::vector(bins_, spectrum.front());
    std::vector<double> lags(spectrum.begin(), spectrum.end());
    lags.insert(lags.end(), spectrum.rbegin() + 1, spectrum.rend() - 1);
    std::vector<double> unused(lags.size());
    InPlaceFft<double>(lags.size()).forward(lags.data(), unused.data());
    std::vector<double> result(frame_);
    for (std::size_t lag = 0; lag < std::min(frame_, steps); ++lag) {
      const double angle = std::numbers::pi * lag / frame_;
      const double of_window =
          std::cos(angle) + (std::sin(angle) - angle * std::cos(angle)) / std::numbers::pi;
      result[lag] = (lag == 0 ? 1 : 2) * of_window * lags[lag] / lags.size();
    }
    unused.assign(frame_, 0);
    InPlaceFft<double>(frame_).forward(result.data(), unused.data());
    result.resize(bins_);
    return result;
  }

  // A frame, its neighbour, and the frame that shares a transform with that.
  std::size_t reach(bool /*with_pilot*/) const override { return 2 * frame_; }

  // Frames f and f + 1, for even f, are a pair. The losses of a pair need the energies of the
  // frames on either side, so the analysis runs a pair ahead.
  void estimate(const NoisyStretch<T>& stretch, std::span<const T> pilot,
                Estimate<T>& result) override {
    const std::size_t hop = frame_ / 2;
    const std::size_t pairs = stretch.samples.size() / frame_ - 1;
    result.removed.resize(stretch.samples.size());
    std::ranges::fill(result.removed, 0);
    result.kept.assign(stretch.levels.size(), 0);
    for (std::size_t k = 0; k < bins_; ++k) {
      variances_[k] = stretch.variances[k];
      weights_[k] = 1 / (hop * stretch.variances[k]);
    }
    std::ranges::fill(energy(-1), 0);
    analyze(stretch, pilot, 0);
    for (std::size_t p = 0; p < pairs; ++p) {
      if (p + 1 < pairs) analyze(stretch, pilot, p + 1);
      for (const std::size_t f : {2 * p, 2 * p + 1}) {
        const T kept = find_losses(f, !pilot.empty()) * level(stretch, f);
        const std::size_t blocks = hop / stretch.block;
        std::fill_n(&result.kept[f * blocks + blocks / 2], blocks, kept / blocks);
      }
      loops_.scale_pair(pairs_[p % 2].spectrum(), losses_[0].data(), losses_[1].data(),
                        spare_.spectrum());
      T* const out = &result.removed[p * frame_];
      spare_.add_frames(fft_, out_window_, out, out + hop);
    }
  }

 private:
  // With a bin to spare at either end.
  Buffer<T>& energy(std::int64_t frame) { return energies_[(frame + 1) % energies_.size()]; }

  T level(const NoisyStretch<T>& stretch, std::size_t frame) const {
    return stretch.levels[(frame + 1) * frame_ / 2 / stretch.block];
  }

  void analyze(const NoisyStretch<T>& stretch, std::span<const T> pilot, std::size_t pair) {
    const auto take = [&](FramePair<T>& frames, std::span<const T> samples) {
      frames.analyze(fft_, window_, &samples[pair * frame_], &samples[pair * frame_ + frame_ / 2]);
    };
    take(pairs_[pair % 2], stretch.samples);
    if (!pilot.empty()) take(spare_, pilot);
    loops_.pair_energies((pilot.empty() ? pairs_[pair % 2] : spare_).spectrum(), weights_.data(),
                         1 / level(stretch, 2 * pair), 1 / level(stretch, 2 * pair + 1),
                         &energy(2 * pair)[1], &energy(2 * pair + 1)[1]);
    for (Buffer<T>* row : {&energy(2 * pair), &energy(2 * pair + 1)}) {
      row->front() = (*row)[2];
      row->back() = (*row)[bins_ - 1];
    }
  }

  // Returns the energy of the noise that the frame keeps, at level 1.
  T find_losses(std::int64_t frame, bool wiener) {
    const auto [t, f] = wiener ? wiener_neighbourhood : pilot_neighbourhood;
    const std::array<T, 3> beside{T(t * f), T(t * (1 - 2 * f)), T(t * f)};
    const std::array<T, 3> own{T((1 - 2 * t) * f), T((1 - 2 * t) * (1 - 2 * f)),
                               T((1 - 2 * t) * f)};
    const std::array<Term<T>, 3> rows{{{energy(frame - 1).data(), beside.data()},
                                       {energy(frame).data(), own.data()},
                                       {energy(frame + 1).data(), beside.data()}}};
    kernels().steps<T>().synthesize_dilated(rows, own.size(), 1, bins_, around_.data());
    T* const losses = losses_[frame % 2].data();
    if (wiener) {
      loops_.wiener_losses(around_.data(), bins_, losses, gains_.data());
    } else {
      find_pilot_losses(&energy(frame)[1], losses);
    }
    T kept = 0;
    loops_.add_block_products(gains_.data(), variances_.data(), 1, bins_, 1, &kept);
    return kept;
  }

  // In noise alone a neighbourhood passes the threshold now and then, and each time leaves a short
  // tone: musical noise. So the threshold is high, and falls where a first try keeps much nearby.
  void find_pilot_losses(const T* own, T* losses) {
    loops_.pilot_losses(own, around_.data(), lone_bin_energy, bin_neighbourhood_energy, bins_,
                        losses, &first_gains_[context_bins / 2 * context_step]);
    std::array<T, context_bins> taps;
    taps.fill(context_weight / context_bins);
    const Term<T> term{first_gains_.data(), taps.data()};
    kernels().steps<T>().synthesize_dilated({&term, 1}, context_bins, context_step, bins_,
                                            gains_.data());
    loops_.multiply_add(around_.data(), gains_.data(), bins_, around_.data());
    loops_.pilot_losses(own, around_.data(), lone_bin_energy, bin_neighbourhood_energy, bins_,
                        losses, gains_.data());
  }

  std::size_t frame_;
  std::size_t bins_;
  const ShrinkLoops<T>& loops_ = shrink_loops<T>();
  InPlaceFft<T> fft_;
  Buffer<T> window_;
  Buffer<T> out_window_;
  std::array<FramePair<T>, 2> pairs_;  // of the samples: the one at hand, and the next
  FramePair<T> spare_;
  // Each of these has a value for each bin.
  Buffer<T> variances_;
  Buffer<T> weights_;
  std::array<Buffer<T>, 5> energies_;
  Buffer<T> around_;
  std::array<Buffer<T>, 2> losses_;
  Buffer<T> gains_;
  std::vector<T> first_gains_;  // between margins of zeros
};

}  // namespace

template <class T>
std::unique_ptr<Estimator<T>> fourier_estimator(std::size_t frame) {
  return std::make_unique<FourierEstimator<T>>(frame);
}

template std::unique_ptr<Estimator<double>> fourier_estimator(std::size_t);
template std::unique_ptr<Estimator<float>> fourier_estimator(std::size_t);

}  // namespace wavebank
