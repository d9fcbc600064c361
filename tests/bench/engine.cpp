// The engine through the public API, boundaries included, on one thread. engine.py runs these in
// turn with PyWavelets. Outputs are reused from call to call unless the name says "fresh".

#include <algorithm>
#include <cmath>
#include <cstring>
#include <memory>
#include <random>
#include <string>

#include <benchmark/benchmark.h>
#include <gsl/gsl_wavelet.h>

#include <wavebank/wavebank.hpp>

namespace {

using wavebank::load_bank;
using wavebank::Transform;

template <class T>
std::vector<T> uniform_noise(std::size_t length, double scale = 1) {
  std::mt19937 random(1);
  std::vector<T> signal(length);
  for (T& value : signal) value = scale * std::uniform_real_distribution(-1.0, 1.0)(random);
  return signal;
}

// `prepare` takes the length and returns what is to be timed.
template <class Prepare>
void add(const std::string& name, const Prepare& prepare) {
  const auto run = [=](benchmark::State& state) {
    auto work = prepare(state.range(0));
    work();  // sizes the output
    for ([[maybe_unused]] auto round : state) {
      work();
      benchmark::ClobberMemory();
    }
  };
  benchmark::RegisterBenchmark(name.c_str(), run)->Arg(1 << 16)->Arg(1 << 20);
}

template <class T>
void add_forward(const std::string& name, const Transform& transform, double scale = 1) {
  add(name, [=](std::size_t length) {
    return [=, signal = uniform_noise<T>(length, scale), bands = wavebank::Bands<T>()]() mutable {
      transform.forward(signal, bands);
    };
  });
}

// GSL transforms in place and to full depth, so the time includes a copy. With its windows moved by
// one sample it gives our coefficients, which is checked first.
auto gsl_transform(std::size_t length) {
  const std::shared_ptr<gsl_wavelet> wavelet(gsl_wavelet_alloc(gsl_wavelet_daubechies, 8),
                                             gsl_wavelet_free);
  const std::shared_ptr<gsl_wavelet_workspace> workspace(gsl_wavelet_workspace_alloc(length),
                                                         gsl_wavelet_workspace_free);
  wavelet->offset = 3;
  const auto signal = uniform_noise<double>(length);
  auto work = [=, data = signal]() mutable {
    data = signal;
    gsl_wavelet_transform_forward(wavelet.get(), data.data(), 1, length, workspace.get());
    return data.data();
  };
  const double* theirs = work();
  for (const auto& band : Transform::dwt(load_bank("db4"), std::ilogb(length)).forward(signal)) {
    for (const double ours : band) {
      if (std::abs(ours - *theirs++) > 1e-12) throw wavebank::Error("GSL disagrees");
    }
  }
  return work;
}

}  // namespace

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): a disagreement should abort
  const auto db4 = Transform::dwt(load_bank("db4"), 5);
  for (const std::string name : {"haar", "db4", "db6", "db10", "sym8", "filters2"}) {
    add_forward<double>("forward_" + name, Transform::dwt(load_bank(name), 5));
  }
  add_forward<float>("forward_f32", db4);
  add_forward<double>("subnormal", db4, 1e-310);
  add_forward<double>("swt", Transform::swt(load_bank("db4"), 5));
  add_forward<double>("full_depth", Transform::dwt(load_bank("db4"), 20));
  add("fresh", [=](std::size_t length) {
    return [=, signal = uniform_noise<double>(length)] {
      benchmark::DoNotOptimize(db4.forward(signal));
    };
  });
  for (const std::string name : {"db4", "db10", "sym8"}) {
    add("inverse_" + name, [transform = Transform::dwt(load_bank(name), 5)](std::size_t length) {
      auto signal = uniform_noise<double>(length);
      return [=, bands = transform.forward(signal)]() mutable { transform.inverse(bands, signal); };
    });
  }
  add("gsl", gsl_transform);
  add("memcpy", [](std::size_t length) {
    return [from = uniform_noise<double>(length), to = std::vector<double>(length)]() mutable {
      std::memcpy(to.data(), from.data(), from.size() * sizeof(double));
    };
  });
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
