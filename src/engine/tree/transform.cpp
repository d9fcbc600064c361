#include <wavebank/transform.hpp>

#include <algorithm>
#include <bit>
#include <utility>

#include "base/errors.hpp"
#include "engine/transforms.hpp"
#include "engine/tree/tree.hpp"
#include "engine/tree/whole.hpp"

namespace wavebank {
namespace {

Tree tree_of(std::string_view transform, std::vector<Bank> banks, int levels, Mode mode) {
  const FilterSet filter{.banks = std::move(banks)};
  const Recipe recipe{&transform_meant(*find_transform(transform), filter), filter, mode, levels};
  return dynamic_cast<const Tree&>(*recipe.plan());
}

}  // namespace

Transform::Transform(Tree tree) : tree_(std::make_shared<const Tree>(std::move(tree))) {}

Transform Transform::dwt(const Bank& bank, int levels, Mode mode) {
  return Transform(tree_of("dwt", {bank}, levels, mode));
}

Transform Transform::wpt(const Bank& bank, int levels, Mode mode) {
  return Transform(tree_of("wpt", {bank}, levels, mode));
}

Transform Transform::swt(const Bank& bank, int levels) {
  return swt(bank, levels, Mode::periodization);
}

Transform Transform::swt(const Bank& bank, int levels, Mode mode) {
  return Transform(tree_of("swt", {bank}, levels, mode));
}

Transform Transform::swpt(const Bank& bank, int levels, Mode mode) {
  return Transform(tree_of("swpt", {bank}, levels, mode));
}

Transform Transform::dtcwt(const DualTreeBanks& banks, int levels, Mode mode) {
  const std::vector all{banks.first_re, banks.first_im, banks.later_re, banks.later_im};
  return Transform(tree_of("dtcwt", all, levels, mode));
}

std::vector<std::string> Transform::band_names() const { return tree_->layout().names(); }

std::uint64_t Transform::band_length(std::size_t band, std::uint64_t signal_length) const {
  if (band >= tree_->bands().size())
    fail("there is no band {} among {}", band, tree_->bands().size());
  return tree_->bands()[band].length(signal_length);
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
