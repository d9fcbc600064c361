#include <wavebank/transform.hpp>

#include <algorithm>
#include <bit>
#include <utility>

#include "base/errors.hpp"
#include "engine/cwt/voices.hpp"
#include "engine/transforms.hpp"
#include "engine/whole.hpp"

namespace wavebank {
namespace {

std::shared_ptr<const Plan> tree_of(std::string_view transform, std::vector<Bank> banks, int levels,
                                    Mode mode) {
  const FilterSet filter{.banks = std::move(banks)};
  const Recipe recipe{&transform_meant(*find_transform(transform), filter), filter, mode, levels};
  return recipe.plan();
}

const Band& band_of(const Plan& plan, std::size_t band) {
  const std::vector<Band>& bands = plan.layout().bands;
  if (band >= bands.size()) fail("there is no band {} among {}", band, bands.size());
  return bands[band];
}

template <class T>
void voices_whole(const Plan& plan, std::span<const T> signal, Bands<T>& bands) {
  const auto* cwt = dynamic_cast<const Cwt*>(&plan);
  if (cwt == nullptr) fail("only a continuous transform has voices");
  const std::vector<Band>& layout = plan.layout().bands;
  bands.resize(layout.size());
  for (std::size_t b = 0; b < bands.size(); ++b) {
    bands[b].resize(layout[b].frequency ? layout[b].length(signal.size()) : 0);
  }
  VoiceReader<T> reader(*cwt);
  const auto read_tile = [&] {
    const auto tile = reader.next_tile(3 * cwt_tile);
    if (!tile) return false;
    for (std::size_t v = 1; v < cwt->voices().size(); ++v) {
      const Cwt::Voice& voice = cwt->voices()[v];
      const std::int64_t first = tile->first / voice.step;
      const std::int64_t end =
          tile->end == reader.length() ? std::ssize(bands[voice.band]) : tile->end / voice.step;
      reader.read(v, first, end - first,
                  Split<T>{bands[voice.band].data(), bands[voice.band + 1].data()} + first);
    }
    return true;
  };
  for (std::size_t done = 0; done < signal.size(); done += cwt_tile) {
    reader.push(signal.subspan(done, std::min<std::size_t>(cwt_tile, signal.size() - done)));
    read_tile();
  }
  reader.end();
  while (read_tile()) continue;
}

}  // namespace

Transform::Transform(std::shared_ptr<const Plan> plan) : plan_(std::move(plan)) {}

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

Transform Transform::cwt(const CwtOptions& options) {
  return Transform(std::make_shared<Cwt>(options));
}

std::vector<std::string> Transform::band_names() const { return plan_->layout().names(); }

std::uint64_t Transform::band_length(std::size_t band, std::uint64_t signal_length) const {
  return band_of(*plan_, band).length(signal_length);
}

std::uint64_t Transform::band_step(std::size_t band) const { return band_of(*plan_, band).spacing; }

double Transform::band_frequency(std::size_t band) const {
  const Band& own = band_of(*plan_, band);
  return own.frequency.value_or((own.low + own.high) / 2);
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
  forward_whole(*plan_, signal, bands);
}

void Transform::forward(std::span<const float> signal, Bands<float>& bands) const {
  forward_whole(*plan_, signal, bands);
}

void Transform::voices(std::span<const double> signal, Bands<double>& bands) const {
  voices_whole(*plan_, signal, bands);
}

void Transform::voices(std::span<const float> signal, Bands<float>& bands) const {
  voices_whole(*plan_, signal, bands);
}

std::vector<double> Transform::inverse(const Bands<double>& bands, std::size_t length) const {
  check_bands(*plan_, bands, length);
  std::vector<double> signal(length);
  inverse(bands, signal);
  return signal;
}

std::vector<float> Transform::inverse(const Bands<float>& bands, std::size_t length) const {
  check_bands(*plan_, bands, length);
  std::vector<float> signal(length);
  inverse(bands, signal);
  return signal;
}

void Transform::inverse(const Bands<double>& bands, std::span<double> signal) const {
  inverse_whole(*plan_, bands, signal);
}

void Transform::inverse(const Bands<float>& bands, std::span<float> signal) const {
  inverse_whole(*plan_, bands, signal);
}

int useful_levels(const Bank& bank, std::uint64_t signal_length) {
  return std::max(1, static_cast<int>(std::bit_width(signal_length / (bank.taps() - 1))) - 1);
}

}  // namespace wavebank
