#include "jobs/reconstructor.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <type_traits>
#include <utility>

#include "engine/kernels/kernels.hpp"
#include "engine/kernels/lattice.hpp"
#include "formats/signal_formats.hpp"

namespace wavebank {
namespace {

// The inverse of a multiresolution analysis.
template <class T>
class SumOfParts final : public Synthesis<T> {
 public:
  explicit SumOfParts(std::size_t parts) : parts_(parts) {}

  void render(std::uint64_t first, std::span<T> samples, CoefficientSource<T>& source) override {
    std::ranges::fill(samples, -0.0);  // adding to this changes no value, not even the sign of zero
    buffer_.resize(samples.size());
    for (std::size_t b = 0; b < parts_; ++b) {
      const T* part = source.fetch(b, first, buffer_);
      for (std::size_t i = 0; part != nullptr && i < samples.size(); ++i) samples[i] += part[i];
    }
  }

 private:
  std::size_t parts_;
  Buffer<T> buffer_;
};

template <class T>
class ReconstructorIn final : public Reconstructor, CoefficientSource<T> {
 public:
  ReconstructorIn(const Metadata& metadata, std::string file)
      : synthesis_(metadata.recipe.parts
                       ? std::make_unique<SumOfParts<T>>(metadata.bands().size())
                       : metadata.plan->synthesis(T{}, metadata.signal.length.value_or(0))),
        bands_(metadata.bands()),
        file_(std::move(file)) {}

 private:
  void rebuild(std::uint64_t first, std::span<double> samples, const Fetch& fetch,
               std::optional<std::size_t> only) override {
    fetch_ = &fetch;
    only_ = only;
    if constexpr (std::is_same_v<T, double>) {
      synthesis_->render(first, samples, *this);
    } else {
      narrow_.resize(samples.size());
      synthesis_->render(first, narrow_, *this);
      std::ranges::copy(narrow_, samples.begin());
    }
    if (!kernels().samples.within(samples, std::numeric_limits<double>::max())) {
      fail("{}: its inverse overflows; scale the bands down", file_);
    }
  }

  bool are_zero(std::size_t first, std::size_t last) const override {
    return only_ && (*only_ < first - (bands_[first].joins_previous ? 1 : 0) || *only_ > last);
  }

  const T* fetch(std::size_t band, std::uint64_t first, std::span<T> buffer) override {
    if (are_zero(band, band)) return nullptr;
    if constexpr (std::is_same_v<T, double>) {
      if (!(*fetch_)(band, first, buffer)) return nullptr;
    } else {
      wide_.resize(buffer.size());
      if (!(*fetch_)(band, first, wide_)) return nullptr;
      std::ranges::copy(wide_, buffer.begin());
    }
    return buffer.data();
  }

  std::unique_ptr<Synthesis<T>> synthesis_;
  const std::vector<Band>& bands_;
  std::string file_;
  const Fetch* fetch_ = nullptr;
  std::optional<std::size_t> only_;
  Buffer<T> narrow_;
  Buffer<double> wide_;
};

// The same transform with every filter made an average: positive, and of the lowpass's gain. Its
// inverse of the coefficients' magnitudes is the size of the signal near each sample.
Metadata with_averaging_filters(const Metadata& metadata) {
  const auto averaging = [](std::vector<Filter> filters) {
    const double gain = std::abs(std::reduce(filters[0].begin(), filters[0].end()));
    for (Filter& filter : filters) {
      // The rounding error of a lattice does not fall off with its outer taps.
      const double least = filter.size() > 2 * Lattice::fewest_rotations ? gain / 64 : 0;
      for (double& tap : filter) tap = std::max(std::abs(tap), least);
      const double sum = std::reduce(filter.begin(), filter.end());
      for (double& tap : filter) tap = sum > 0 ? tap / sum * gain : 0;
    }
    return filters;
  };
  Recipe recipe = metadata.recipe;
  for (Bank& bank : recipe.filter.banks) {
    bank = {averaging(bank.analysis()), averaging(bank.synthesis())};
  }
  return {recipe, metadata.precision, metadata.signal};
}

// Rounding to f32 removes the error of f64 arithmetic from every sample but a zero, which would
// come back as 1e-17. So a sample within the rounding error of the signal around it is taken for
// the zero that it was.
class ZeroKeeper final : public Reconstructor {
 public:
  ZeroKeeper(const Metadata& metadata, const std::string& file)
      : averaging_(with_averaging_filters(metadata)),
        signal_(metadata, file),
        sizes_(averaging_, file) {}

 private:
  void rebuild(std::uint64_t first, std::span<double> samples, const Fetch& fetch,
               std::optional<std::size_t> only) override {
    constexpr double rounding = 64 * std::numeric_limits<double>::epsilon();
    signal_.render(first, samples, fetch, only);
    errors_.resize(samples.size());
    sizes_.render(
        first, errors_,
        [&](std::size_t band, std::uint64_t from, std::span<double> values) {
          if (!fetch(band, from, values)) return false;
          for (double& value : values) value = rounding * std::abs(value);
          return true;
        },
        only);
    for (std::size_t i = 0; i < samples.size(); ++i) {
      samples[i] = std::abs(samples[i]) <= errors_[i] ? 0 : samples[i];
    }
  }

  Metadata averaging_;
  ReconstructorIn<double> signal_;
  ReconstructorIn<double> sizes_;
  Buffer<double> errors_;
};

// Tables and arrays often hold whole numbers, which would come back as 1233.99999999998. If every
// sample of a stretch is within rounding error of one, they are taken for the whole numbers that
// they were. Bands that were changed give other samples, and those are left as they are.
class WholeNumberKeeper final : public Reconstructor {
 public:
  WholeNumberKeeper(const Metadata& metadata, const std::string& file) : signal_(metadata, file) {}

 private:
  void rebuild(std::uint64_t first, std::span<double> samples, const Fetch& fetch,
               std::optional<std::size_t> only) override {
    constexpr double rounding = 256 * std::numeric_limits<double>::epsilon();
    constexpr double largest_error = 1.0 / 64;
    double bound = std::numeric_limits<double>::min();  // of the coefficients, within a factor of 2
    const Fetch measure = [&](std::size_t band, std::uint64_t from, std::span<double> values) {
      if (!fetch(band, from, values)) return false;
      if (kernels().samples.within(values, bound)) return true;
      for (const double value : values) bound = std::max(bound, 2 * std::abs(value));
      return true;
    };
    signal_.render(first, samples, measure, only);
    const double error = std::min(rounding * bound, largest_error);
    const auto is_whole = [&](double x) { return std::abs(x - std::rint(x)) <= error; };
    if (only || !std::ranges::all_of(samples, is_whole)) return;
    for (double& sample : samples) {
      if (const double whole = std::rint(sample); whole != sample) sample = whole == 0 ? 0 : whole;
    }
  }

  ReconstructorIn<double> signal_;
};

}  // namespace

std::unique_ptr<Reconstructor> Reconstructor::of(const Metadata& metadata, std::string file) {
  if (metadata.precision == Precision::f32) {
    return std::make_unique<ReconstructorIn<float>>(metadata, std::move(file));
  }
  // The continuous transform needs neither keeper: its last band cancels the rounding of the
  // others.
  if (!metadata.recipe.kind->has_bank() && !metadata.recipe.parts) {
    return std::make_unique<ReconstructorIn<double>>(metadata, std::move(file));
  }
  if (metadata.signal.sample_format == SampleFormat::f32) {
    return std::make_unique<ZeroKeeper>(metadata, file);
  }
  if (!signal_format(metadata.signal.kind).is_audio) {
    return std::make_unique<WholeNumberKeeper>(metadata, file);
  }
  return std::make_unique<ReconstructorIn<double>>(metadata, std::move(file));
}

}  // namespace wavebank
