#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/cwt/synthesis.hpp"
#include "engine/cwt/voices.hpp"

namespace wavebank {

// The forward continuous transform. It runs the very synthesis that the inverse will run, and keeps
// what that misses as the band `high`. So aliasing and rounding cancel in a round trip.
template <class T>
class CwtAnalysis final : public Analysis<T>, CoefficientSource<T> {
 public:
  explicit CwtAnalysis(const Cwt& cwt);

  void push(std::span<const T> samples, CoefficientSink<T>& sink) override;
  bool drain(CoefficientSink<T>& sink) override;
  void finish(CoefficientSink<T>& sink) override;

 private:
  const T* fetch(std::size_t band, std::uint64_t first, std::span<T> buffer) override;
  // `values` start at the first coefficient that is not delivered yet.
  void deliver(std::size_t voice, Split<const T> values, std::int64_t end);
  bool deliver_tile(CoefficientSink<T>& sink);

  const Cwt& cwt_;
  VoiceReader<T> voices_;
  CwtSynthesis<T> synthesis_;
  std::vector<std::int64_t> delivered_;  // coefficients of each voice
  CoefficientSink<T>* sink_ = nullptr;
  Buffer<T> values_;
};

}  // namespace wavebank
