#include "jobs/impulse.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <functional>
#include <utility>

#include "bank/response.hpp"
#include "jobs/reconstructor.hpp"

namespace wavebank {
namespace {

// Fills the values of a column from row `first` on.
using ColumnSource = std::function<void(std::uint64_t first, std::span<double> values)>;

class ComputedTable final : public SignalReader {
 public:
  explicit ComputedTable(std::uint64_t rows) { info_ = {.length = rows}; }

  void add(std::string name, ColumnSource column) {
    info_.channels.push_back(std::move(name));
    columns_.push_back(std::move(column));
  }

  std::size_t read(Frames& frames, std::size_t count) override {
    count = std::min<std::uint64_t>(count, *info_.length - done_);
    resize(frames, columns_.size(), count);
    for (std::size_t c = 0; c < columns_.size(); ++c) columns_[c](done_, frames[c]);
    done_ += count;
    return count;
  }

 private:
  std::vector<ColumnSource> columns_;
  std::uint64_t done_ = 0;
};

ColumnSource even_steps(double step) {
  return [step](std::uint64_t first, std::span<double> values) {
    for (double& value : values) value = step * static_cast<double>(first++);
  };
}

struct LoneCoefficient {
  std::size_t band;
  std::uint64_t index;
  double value = 1;

  bool operator()(std::size_t wanted, std::uint64_t first, std::span<double> values) const {
    if (wanted != band) return false;
    std::ranges::fill(values, 0);
    if (index >= first && index - first < values.size()) values[index - first] = value;
    return true;
  }
};

// Row 0 is sample `start` of the inverse.
ColumnSource inverse_of(const Metadata& metadata, LoneCoefficient coefficient,
                        std::uint64_t start) {
  const auto kept = std::make_shared<const Metadata>(metadata);  // for the reconstructor
  const std::shared_ptr<Reconstructor> reconstructor =
      Reconstructor::of(*kept, metadata.recipe.filter.name);
  return [kept, reconstructor, coefficient, start](std::uint64_t first, std::span<double> values) {
    reconstructor->render(start + first, values, coefficient);
  };
}

ColumnSource magnitude_of(const Filter& filter, double step, std::optional<double> floor_db) {
  return [filter, step, floor_db](std::uint64_t first, std::span<double> values) {
    for (double& value : values) {
      value = magnitude_at(filter, step * first++);
      if (floor_db) value = std::max(20 * std::log10(value), *floor_db);
    }
  };
}

// d8_1 holds psi_1, and a8_re phi_re.
std::string function_name(const Band& band) {
  return (band.approximation ? "phi" : "psi") + band.name.substr(band.family().size());
}

std::vector<Filter> each_reversed(std::vector<Filter> filters) {
  for (Filter& filter : filters) std::ranges::reverse(filter);
  return filters;
}

}  // namespace

FilterSet dual_of(FilterSet filter) {
  for (Bank& bank : filter.banks) {
    bank = Bank(each_reversed(bank.synthesis()), each_reversed(bank.analysis()));
  }
  return filter;
}

std::unique_ptr<SignalReader> wavelet_functions(const FilterSet& filter, int levels) {
  const Metadata metadata({&transform_suiting(filter), filter, Mode::zero, levels}, Precision::f64,
                          {});
  const std::uint64_t support = std::ranges::max(filter.banks, {}, &Bank::taps).taps() - 1;
  const std::uint64_t per_unit = std::uint64_t{1} << levels;
  // A zero stands on each side of the response, for which two taps need a row past their support.
  auto table =
      std::make_unique<ComputedTable>(std::max(support * per_unit + 1, metadata.layout->reach + 3));
  table->add("t", even_steps(1.0 / per_unit));

  // The response to coefficient L - 1 starts at sample 2^J + L - 2, clear of the signal's start.
  // The inverse of a dual tree divides by sqrt(2), which is no part of either tree's functions.
  const double height = std::sqrt(per_unit * (filter.is_dual_tree() ? 2.0 : 1.0));
  for (std::size_t b = 0; b < metadata.bands().size(); ++b) {
    const Band& band = metadata.bands()[b];
    if (band.level < levels) break;
    table->add(function_name(band),
               inverse_of(metadata, {b, support, height}, per_unit + support - 2));
  }
  return table;
}

std::unique_ptr<SignalReader> unit_response(const Metadata& metadata, std::size_t band,
                                            std::uint64_t index) {
  auto table = std::make_unique<ComputedTable>(*metadata.signal.length);
  table->add(default_channel_names(1)[0], inverse_of(metadata, {band, index}, 0));
  return table;
}

std::unique_ptr<SignalReader> frequency_responses(const FilterSet& filter, Side side,
                                                  std::optional<double> floor_db) {
  static constexpr std::array tree_suffixes{"_first_re", "_first_im", "_later_re", "_later_im"};
  // At least eight rows per ripple that so many taps can make, and 32 in dB, where nulls are
  // narrow.
  const std::size_t taps = std::ranges::max(filter.banks, {}, &Bank::taps).taps();
  const std::size_t steps = std::max<std::size_t>(512, (floor_db ? 16 : 4) * std::bit_ceil(taps));
  auto table = std::make_unique<ComputedTable>(steps + 1);
  table->add("frequency", even_steps(0.5 / steps));
  for (std::size_t b = 0; b < filter.banks.size(); ++b) {
    const Bank& bank = filter.banks[b];
    const auto& filters = side == Side::analysis ? bank.analysis() : bank.synthesis();
    for (std::size_t k = 0; k < filters.size(); ++k) {
      table->add(fmt::format("{}{}{}", side == Side::analysis ? 'h' : 'g', k,
                             filter.is_dual_tree() ? tree_suffixes[b] : ""),
                 magnitude_of(filters[k], 0.5 / steps, floor_db));
    }
  }
  return table;
}

}  // namespace wavebank
