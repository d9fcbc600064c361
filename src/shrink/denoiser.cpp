#include "shrink/denoiser.hpp"

#include <algorithm>

#include "engine/whole.hpp"

namespace wavebank {
namespace {

// Chosen by measurement on edges, bumps, chirps, ECG, speech and tones, from 5 to 25 dB. Energies
// are in units of the noise, and widths in units of 2^level samples.
constexpr double lone_energy = 3.8 * 3.8;
constexpr double neighbourhood_energy = 1.8;
constexpr double neighbourhood_width = 12;
constexpr double wiener_width = 1.5;

// An energy above this changes no gain, and would swamp a running sum.
constexpr double greatest_energy = 1e12;

// The mean of the values within `radius` of each, around the circle.
void circular_means(std::span<const double> values, std::size_t radius, std::span<double> means) {
  const std::size_t count = values.size();
  radius = std::min(radius, (count - 1) / 2);
  const double weight = 1.0 / (2 * radius + 1);
  const auto around = [&](std::size_t i) { return values[i < count ? i : i - count]; };
  double sum = 0;
  for (std::size_t i = count - radius; i <= count + radius; ++i) sum += around(i);
  for (std::size_t i = 0; i < count; ++i) {
    means[i] = std::max(0.0, sum * weight);
    sum += around(i + radius + 1) - around(i + count - radius);
  }
}

// Calls visit(band) for each band with a cutoff, and once for the two parts of a complex band.
template <class Visit>
void for_each_noisy_band(const Tree& tree, std::span<const double> cutoffs, Visit visit) {
  for (std::size_t b = 0; b < cutoffs.size(); ++b) {
    if (cutoffs[b] > 0 && b <= tree.bands()[b].partner.value_or(b)) visit(b);
  }
}

}  // namespace

std::uint64_t Denoiser::reach() const {
  if (method_.rule) return tree_->layout().reach;
  constexpr auto radii = static_cast<std::uint64_t>((neighbourhood_width + wiener_width) / 2) + 1;
  return 2 * tree_->layout().reach + (radii << tree_->levels());
}

double Denoiser::bytes_per_sample() const {
  double coefficients = 0;
  for (const Band& band : tree_->bands()) coefficients += 1.0 / band.spacing;
  return sizeof(double) * (method_.rule ? coefficients : 2 * coefficients + 3);
}

void Denoiser::denoise(std::span<const double> cutoffs, std::span<double> samples) {
  if (std::ranges::max(cutoffs) == 0) return;
  forward_whole<double>(*tree_, samples, bands_);
  if (method_.rule) {
    shrink_bands(cutoffs);
  } else {
    make_pilot(cutoffs);
    inverse_whole(*tree_, pilot_, samples);
    forward_whole<double>(*tree_, samples, pilot_);
    weight_by_pilot(cutoffs);
  }
  inverse_whole(*tree_, bands_, samples);
}

void Denoiser::shrink_bands(std::span<const double> thresholds) {
  for_each_noisy_band(*tree_, thresholds, [&](std::size_t b) {
    if (const auto partner = tree_->bands()[b].partner) {
      shrink(method_.shrink, thresholds[b], bands_[b], bands_[*partner]);
    } else {
      shrink(method_.shrink, thresholds[b], bands_[b]);
    }
  });
}

void Denoiser::make_pilot(std::span<const double> deviations) {
  pilot_ = bands_;
  for_each_noisy_band(*tree_, deviations, [&](std::size_t b) {
    measure_energy(bands_, b, deviations[b], neighbourhood_width);
    const double lone = tree_->bands()[b].partner ? lone_energy / 2 : lone_energy;
    for (std::size_t i = 0; i < gains_.size(); ++i) {
      const double together =
          1 - neighbourhood_energy / std::max(local_energy_[i], neighbourhood_energy);
      gains_[i] = std::max(together, energy_[i] > lone ? 1.0 : 0.0);
    }
    apply_gains(pilot_, b);
  });
}

void Denoiser::weight_by_pilot(std::span<const double> deviations) {
  for_each_noisy_band(*tree_, deviations, [&](std::size_t b) {
    measure_energy(pilot_, b, deviations[b], wiener_width);
    std::ranges::transform(local_energy_, gains_.begin(), [](double p) { return p / (p + 1); });
    apply_gains(bands_, b);
  });
}

// The energy of a complex coefficient is the mean of those of its two parts.
void Denoiser::measure_energy(const Bands<double>& bands, std::size_t band, double deviation,
                              double width) {
  const Band& description = tree_->bands()[band];
  const std::vector<double>& re = bands[band];
  const std::vector<double>& im = bands[description.partner.value_or(band)];
  for (auto* values : {&energy_, &local_energy_, &gains_}) values->resize(re.size());
  const double weight = 0.5 / (deviation * deviation);
  for (std::size_t i = 0; i < re.size(); ++i) {
    energy_[i] = std::min(greatest_energy, (re[i] * re[i] + im[i] * im[i]) * weight);
  }
  const auto unit = (std::uint64_t{1} << description.level) / description.spacing;
  circular_means(energy_, static_cast<std::size_t>(width / 2 * unit), local_energy_);
}

void Denoiser::apply_gains(Bands<double>& bands, std::size_t band) const {
  const auto apply = [&](std::vector<double>& values) {
    for (std::size_t i = 0; i < values.size(); ++i) values[i] *= gains_[i];
  };
  apply(bands[band]);
  if (const auto partner = tree_->bands()[band].partner) apply(bands[*partner]);
}

}  // namespace wavebank
