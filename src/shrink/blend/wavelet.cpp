#include <algorithm>
#include <cmath>

#include "engine/kernels/kernels.hpp"
#include "engine/whole.hpp"
#include "shrink/blend/estimator.hpp"
#include "shrink/frame_pair.hpp"

namespace wavebank {
namespace {

// Energies are in units of the noise.
constexpr double lone_coefficient_energy = 3.8 * 3.8;
constexpr double band_neighbourhood_energy = 1.8;

// The coefficients whose energies are averaged: so many, 2^level / density apart.
struct EnergyWindow {
  std::size_t count;
  std::size_t density;

  std::size_t step(int level) const { return std::max<std::size_t>(1, (1U << level) / density); }
  std::size_t radius(int level) const { return count / 2 * step(level); }
};
constexpr EnergyWindow pilot_window{13, 2};
constexpr EnergyWindow wiener_window{3, 4};

// The squared response of a filter at `size` frequencies around the circle.
std::vector<double> squared_response(const Filter& filter, std::size_t size) {
  std::vector<double> re = filter;
  re.resize(size);
  std::vector<double> im(size);
  InPlaceFft<double>(size).forward(re.data(), im.data());
  for (std::size_t k = 0; k < size; ++k) re[k] = re[k] * re[k] + im[k] * im[k];
  return re;
}

template <class T>
class WaveletEstimator final : public Estimator<T> {
 public:
  WaveletEstimator(const Bank& bank, int levels)
      : bank_(bank), tree_(Tree::lowpass, false, {&bank, 1}, levels, Mode::periodization) {}

  // Each is the mean of the spectrum, weighted by the band's squared response.
  std::vector<double> variances(std::span<const double> spectrum) const override {
    const std::size_t steps = spectrum.size() - 1;
    std::vector<double> result(tree_.bands().size(), spectrum.front());
    if (steps == 1) return result;
    const std::vector<double> lowpass = squared_response(bank_.analysis()[0], 2 * steps);
    std::vector<double> before(steps + 1, 1);  // the response of the lowpass filters so far
    before.front() = before.back() = 0.5;
    for (std::size_t b = result.size(), stride = 1; b-- > 0; stride *= 2) {
      double sum = 0;
      double weights = 0;
      for (std::size_t k = 0; k <= steps; ++k) {
        const double low = lowpass[k * stride % (2 * steps)];
        const double weight = before[k] * (b == 0 ? 1 : std::max(2 - low, 1e-30));
        sum += weight * spectrum[k];
        weights += weight;
        before[k] *= low;
      }
      result[b] = sum / weights;
    }
    return result;
  }

  std::size_t reach(bool with_pilot) const override {
    const std::size_t filters = (bank_.taps() - 1) << tree_.levels();
    return filters + (with_pilot ? wiener_window : pilot_window).radius(tree_.levels());
  }

  void estimate(const NoisyStretch<T>& stretch, std::span<const T> pilot,
                Estimate<T>& result) override {
    const std::size_t size = stretch.samples.size();
    for (auto* row : {&levels_, &inverse_levels_, &energy_, &around_, &losses_, &gains_}) {
      row->resize(size);
    }
    for (std::size_t k = 0; k < stretch.levels.size(); ++k) {
      std::fill_n(&levels_[k * stretch.block], stretch.block, stretch.levels[k]);
      std::fill_n(&inverse_levels_[k * stretch.block], stretch.block, 1 / stretch.levels[k]);
    }
    forward_whole<T>(tree_, stretch.samples, bands_);
    if (!pilot.empty()) forward_whole<T>(tree_, pilot, pilot_);
    result.kept.assign(stretch.levels.size(), 0);
    for (std::size_t b = 0; b < bands_.size(); ++b) {
      const int level = tree_.bands()[b].level;
      loops_.weighted_squares((pilot.empty() ? bands_ : pilot_)[b].data(), inverse_levels_.data(),
                              1 / stretch.variances[b], size, energy_.data());
      average(pilot.empty() ? pilot_window : wiener_window, level);
      if (pilot.empty()) {
        loops_.pilot_losses(energy_.data(), around_.data(), lone_coefficient_energy,
                            band_neighbourhood_energy, size, losses_.data(), gains_.data());
      } else {
        loops_.wiener_losses(around_.data(), size, losses_.data(), gains_.data());
      }
      loops_.multiply(bands_[b].data(), losses_.data(), size, bands_[b].data());
      loops_.add_block_products(gains_.data(), levels_.data(),
                                std::ldexp(stretch.variances[b], -level), stretch.block,
                                stretch.levels.size(), result.kept.data());
    }
    result.removed.resize(size);
    inverse_whole<T>(tree_, bands_, result.removed);
  }

 private:
  // Sets around_ to the local means of energy_. At the ends, which are discarded, it is 0.
  void average(const EnergyWindow& window, int level) {
    const std::size_t radius = window.radius(level);
    const std::vector<T> taps(window.count, T(1) / window.count);
    const Term<T> term{energy_.data(), taps.data()};
    std::fill_n(around_.begin(), radius, 0);
    std::fill_n(around_.rbegin(), radius, 0);
    kernels().steps<T>().synthesize_dilated({&term, 1}, taps.size(), window.step(level),
                                            around_.size() - 2 * radius, &around_[radius]);
  }

  Bank bank_;
  Tree tree_;
  const ShrinkLoops<T>& loops_ = shrink_loops<T>();
  Bands<T> bands_;
  Bands<T> pilot_;
  // Each of these has a value for each sample.
  Buffer<T> levels_;
  Buffer<T> inverse_levels_;
  Buffer<T> energy_;
  Buffer<T> around_;
  Buffer<T> losses_;
  Buffer<T> gains_;
};

}  // namespace

template <class T>
std::unique_ptr<Estimator<T>> wavelet_estimator(const Bank& bank, int levels) {
  return std::make_unique<WaveletEstimator<T>>(bank, levels);
}

template std::unique_ptr<Estimator<double>> wavelet_estimator(const Bank&, int);
template std::unique_ptr<Estimator<float>> wavelet_estimator(const Bank&, int);

}  // namespace wavebank
