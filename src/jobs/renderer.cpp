#include "jobs/renderer.hpp"

#include <algorithm>
#include <limits>
#include <type_traits>
#include <utility>

#include "engine/kernels/kernels.hpp"
#include "engine/synthesis.hpp"

namespace wavebank {
namespace {

template <class T>
class RendererIn final : public Renderer, CoefficientSource<T> {
 public:
  RendererIn(const Metadata& metadata, std::string file)
      : synthesis_(*metadata.tree, metadata.signal.length.value_or(1)), file_(std::move(file)) {}

  void render(std::uint64_t first, std::span<double> samples, const Fetch& fetch) override {
    fetch_ = &fetch;
    if constexpr (std::is_same_v<T, double>) {
      synthesis_.render(first, samples, *this);
    } else {
      narrow_.resize(samples.size());
      synthesis_.render(first, narrow_, *this);
      std::ranges::copy(narrow_, samples.begin());
    }
    if (!kernels().samples.within(samples, std::numeric_limits<double>::max())) {
      fail("{}: its inverse overflows; scale the bands down", file_);
    }
  }

 private:
  const T* fetch(std::size_t band, std::uint64_t first, std::span<T> room) override {
    if constexpr (std::is_same_v<T, double>) {
      if (!(*fetch_)(band, first, room)) return nullptr;
    } else {
      wide_.resize(room.size());
      if (!(*fetch_)(band, first, wide_)) return nullptr;
      std::ranges::copy(wide_, room.begin());
    }
    return room.data();
  }

  Synthesis<T> synthesis_;
  std::string file_;
  const Fetch* fetch_ = nullptr;
  Buffer<T> narrow_;
  Buffer<double> wide_;
};

}  // namespace

std::unique_ptr<Renderer> Renderer::of(const Metadata& metadata, std::string file) {
  if (metadata.precision == Precision::f32) {
    return std::make_unique<RendererIn<float>>(metadata, std::move(file));
  }
  return std::make_unique<RendererIn<double>>(metadata, std::move(file));
}

}  // namespace wavebank
