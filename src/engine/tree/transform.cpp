#include <wavebank/transform.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "base/errors.hpp"
#include "engine/tree/tree.hpp"
#include "engine/tree/whole.hpp"

namespace wavebank {

Transform::Transform(Tree tree) : tree_(std::make_shared<const Tree>(std::move(tree))) {}

Transform Transform::dwt(const Bank& bank, int levels, Mode mode) {
  return Transform(Tree(Shape::dwt, {&bank, 1}, levels, mode));
}

Transform Transform::wpt(const Bank& bank, int levels, Mode mode) {
  return Transform(Tree(Shape::wpt, {&bank, 1}, levels, mode));
}

Transform Transform::swt(const Bank& bank, int levels) {
  return Transform(Tree(Shape::swt, {&bank, 1}, levels, Mode::periodic));
}

Transform Transform::dtcwt(const DualTreeBanks& banks, int levels, Mode mode) {
  const std::array all{banks.first_re, banks.first_im, banks.later_re, banks.later_im};
  return Transform(Tree(Shape::dtcwt, all, levels, mode));
}

std::vector<std::string> Transform::band_names() const { return tree_->band_names(); }

std::uint64_t Transform::band_length(std::size_t band, std::uint64_t signal_length) const {
  if (band >= tree_->bands().size())
    fail("there is no band {} among {}", band, tree_->bands().size());
  return tree_->band_length(band, signal_length);
}

Bands<double> Transform::forward(std::span<const double> signal) const {
  Bands<double> bands;
  forward(signal, bands);
  return bands;
}

Bands<float> Transform::forward(std::span<const float> signal) const {
  Bands<float> bands;
  forward(signal, bands);
  return bands;
}

void Transform::forward(std::span<const double> signal, Bands<double>& bands) const {
  forward_whole(*tree_, signal, bands);
}

void Transform::forward(std::span<const float> signal, Bands<float>& bands) const {
  forward_whole(*tree_, signal, bands);
}

std::vector<double> Transform::inverse(const Bands<double>& bands, std::size_t length) const {
  check_bands(*tree_, bands, length);
  std::vector<double> signal(length);
  inverse(bands, signal);
  return signal;
}

std::vector<float> Transform::inverse(const Bands<float>& bands, std::size_t length) const {
  check_bands(*tree_, bands, length);
  std::vector<float> signal(length);
  inverse(bands, signal);
  return signal;
}

void Transform::inverse(const Bands<double>& bands, std::span<double> signal) const {
  inverse_whole(*tree_, bands, signal);
}

void Transform::inverse(const Bands<float>& bands, std::span<float> signal) const {
  inverse_whole(*tree_, bands, signal);
}

int useful_levels(const Bank& bank, std::uint64_t signal_length) {
  return std::max(1, static_cast<int>(std::bit_width(signal_length / (bank.taps() - 1))) - 1);
}

}  // namespace wavebank
