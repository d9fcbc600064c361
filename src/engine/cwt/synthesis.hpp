#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/cwt/sequences.hpp"
#include "engine/cwt/tables.hpp"

namespace wavebank {

// The inverse of the continuous transform: what `low` and the voices give back, plus `high`.
template <class T>
class CwtSynthesis final : public Synthesis<T> {
 public:
  CwtSynthesis(const Cwt& cwt, std::uint64_t length);

  void set_length(std::uint64_t length) { length_ = length; }
  void render(std::uint64_t first, std::span<T> samples, CoefficientSource<T>& source) override;
  // What all bands but `high` give back, for at most a tile. Unlike render(), it reuses blocks of
  // the call before, so the source must be the same.
  std::span<const T> without_high(std::int64_t first, std::int64_t count,
                                  CoefficientSource<T>& source);

 private:
  const T* read_level(int level, std::int64_t first, std::int64_t count);
  const T* read_group(std::size_t group, std::int64_t first, std::int64_t count);
  void compute_blocks(const Cwt::Group& group, std::int64_t first, std::int64_t blocks, T* out);
  const T* read_part(const Cwt::Voice& voice, std::size_t part, int halvings, std::int64_t first,
                     std::int64_t count);

  const Cwt& cwt_;
  const CwtTables<T>& tables_;
  const CwtKernels<T>& kernels_ = cwt_kernels(T{});
  std::uint64_t length_;
  CoefficientSource<T>* source_ = nullptr;
  std::vector<SlidingWindow<T>> groups_;  // what each gives back, at the rate of its level
  std::vector<Buffer<T>> levels_;
  std::array<std::vector<Buffer<T>>, 2> halved_;  // of each part
  std::array<Buffer<T>, 2> fetched_;
  Buffer<T> spectrum_, sums_, scratch_;
};

}  // namespace wavebank
