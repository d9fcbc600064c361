#include <wavebank/stream.hpp>

#include <utility>

#include "base/buffer.hpp"
#include "base/errors.hpp"
#include "engine/whole.hpp"

namespace wavebank {

// The engine asks for room before it computes coefficients, so each band's newest ones are passed
// on only when it asks again, or when the push ends.
template <SampleType T>
struct Analyzer<T>::State final : CoefficientSink<T> {
  struct Run {
    std::uint64_t first = 0;
    Buffer<T> coefficients;
  };

  State(std::shared_ptr<const Plan> shared, Receive receiver)
      : plan(std::move(shared)),
        receive(std::move(receiver)),
        analysis(plan->analysis(T{})),
        runs(plan->layout().bands.size()) {}

  T* place(std::size_t band, std::uint64_t first, std::size_t count) override {
    deliver(band);
    runs[band].first = first;
    runs[band].coefficients.resize(count);
    return runs[band].coefficients.data();
  }

  void deliver(std::size_t band) {
    Run& run = runs[band];
    if (!run.coefficients.empty()) receive(band, run.first, run.coefficients);
    run.coefficients.clear();
  }

  void deliver_all() {
    for (std::size_t band = 0; band < runs.size(); ++band) deliver(band);
  }

  std::shared_ptr<const Plan> plan;
  Receive receive;
  std::unique_ptr<Analysis<T>> analysis;
  std::vector<Run> runs;
};

template <SampleType T>
Analyzer<T>::Analyzer(const Transform& transform, Receive receive)
    : state_(std::make_unique<State>(transform.plan_, std::move(receive))) {}
template <SampleType T>
Analyzer<T>::Analyzer(Analyzer&&) noexcept = default;
template <SampleType T>
Analyzer<T>& Analyzer<T>::operator=(Analyzer&&) noexcept = default;
template <SampleType T>
Analyzer<T>::~Analyzer() = default;

template <SampleType T>
void Analyzer<T>::push(std::span<const T> samples) {
  state_->analysis->push(samples, *state_);
  state_->deliver_all();
}

template <SampleType T>
void Analyzer<T>::finish() {
  std::exchange(state_->analysis, state_->plan->analysis(T{}))->finish(*state_);
  state_->deliver_all();
}

template <SampleType T>
struct Synthesizer<T>::State final : CoefficientSource<T> {
  State(std::shared_ptr<const Plan> shared, std::uint64_t signal_length, Fetch fetcher)
      : plan(std::move(shared)),
        length(signal_length),
        fill(std::move(fetcher)),
        synthesis(synthesis_in_memory<T>(*plan, checked_length(length))) {}

  const T* fetch(std::size_t band, std::uint64_t first, std::span<T> buffer) override {
    fill(band, first, buffer);
    return buffer.data();
  }

  std::shared_ptr<const Plan> plan;
  std::uint64_t length;
  Fetch fill;
  std::unique_ptr<Synthesis<T>> synthesis;
};

template <SampleType T>
Synthesizer<T>::Synthesizer(const Transform& transform, std::uint64_t signal_length, Fetch fetch)
    : state_(std::make_unique<State>(transform.plan_, signal_length, std::move(fetch))) {}
template <SampleType T>
Synthesizer<T>::Synthesizer(Synthesizer&&) noexcept = default;
template <SampleType T>
Synthesizer<T>& Synthesizer<T>::operator=(Synthesizer&&) noexcept = default;
template <SampleType T>
Synthesizer<T>::~Synthesizer() = default;

template <SampleType T>
void Synthesizer<T>::read(std::uint64_t first, std::span<T> samples) {
  if (first > state_->length || samples.size() > state_->length - first) {
    fail("{} samples from index {} pass the end of a signal of {}", samples.size(), first,
         state_->length);
  }
  state_->synthesis->render(first, samples, *state_);
}

template class Analyzer<double>;
template class Analyzer<float>;
template class Synthesizer<double>;
template class Synthesizer<float>;

}  // namespace wavebank
