#include "engine/whole.hpp"

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "engine/tree/synthesis.hpp"

namespace wavebank {
namespace {

template <class T>
struct MemorySink final : CoefficientSink<T> {
  explicit MemorySink(Bands<T>& target) : bands(target) {}
  T* place(std::size_t band, std::uint64_t first, std::size_t /*count*/) override {
    return &bands[band][first];
  }
  Bands<T>& bands;
};

template <class T>
struct MemorySource final : CoefficientSource<T> {
  explicit MemorySource(const Bands<T>& origin) : bands(origin) {}
  const T* fetch(std::size_t band, std::uint64_t first, std::span<T> /*buffer*/) override {
    return &bands[band][first];
  }
  const Bands<T>& bands;
};

}  // namespace

std::uint64_t checked_length(std::uint64_t length) {
  if (length == 0 || length > limits::signal_length) {
    fail("a signal has 1 to 2^60 samples, not {}", length);
  }
  return length;
}

// A tree then works in tiles that fit the cache, rather than in the longer ones that suit files.
template <class T>
std::unique_ptr<Synthesis<T>> synthesis_in_memory(const Plan& plan, std::uint64_t length) {
  const auto* tree = dynamic_cast<const Tree*>(&plan);
  if (tree == nullptr) return plan.synthesis(T{}, length);
  return std::make_unique<TreeSynthesis<T>>(*tree, length);
}

template <class T>
void forward_whole(const Plan& plan, std::span<const T> signal, Bands<T>& bands) {
  bands.resize(plan.layout().bands.size());
  for (std::size_t b = 0; b < bands.size(); ++b) {
    bands[b].resize(plan.layout().bands[b].length(signal.size()));
  }
  MemorySink<T> sink(bands);
  const auto analysis = plan.analysis(T{});
  analysis->push(signal, sink);
  analysis->finish(sink);
}

template <class T>
void check_bands(const Plan& plan, const Bands<T>& bands, std::uint64_t length) {
  checked_length(length);
  if (bands.size() != plan.layout().bands.size()) {
    fail("the transform has {} bands, but {} were given", plan.layout().bands.size(), bands.size());
  }
  for (std::size_t b = 0; b < bands.size(); ++b) {
    const std::uint64_t needed = plan.layout().bands[b].length(length);
    if (bands[b].size() != needed) {
      fail("band {} has {} coefficients, but a signal of {} samples gives {}",
           plan.layout().bands[b].name, bands[b].size(), length, needed);
    }
  }
}

template <class T>
void inverse_whole(const Plan& plan, const Bands<T>& bands, std::span<T> signal) {
  check_bands(plan, bands, signal.size());
  MemorySource<T> source(bands);
  synthesis_in_memory<T>(plan, signal.size())->render(0, signal, source);
}

template std::unique_ptr<Synthesis<double>> synthesis_in_memory(const Plan&, std::uint64_t);
template std::unique_ptr<Synthesis<float>> synthesis_in_memory(const Plan&, std::uint64_t);
template void forward_whole(const Plan&, std::span<const double>, Bands<double>&);
template void forward_whole(const Plan&, std::span<const float>, Bands<float>&);
template void check_bands(const Plan&, const Bands<double>&, std::uint64_t);
template void check_bands(const Plan&, const Bands<float>&, std::uint64_t);
template void inverse_whole(const Plan&, const Bands<double>&, std::span<double>);
template void inverse_whole(const Plan&, const Bands<float>&, std::span<float>);

}  // namespace wavebank
