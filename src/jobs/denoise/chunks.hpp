#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "jobs/denoise/denoise.hpp"

// The last pass of denoising, which is the same for every method.
namespace wavebank {

// The most samples, of all channels together, in the core of a chunk.
inline constexpr std::uint64_t chunk_values = 1 << 21;

// How many threads fit into the budget of memory, if each takes that many bytes besides the cores
// of its chunk. Throws if even one takes too much.
std::size_t denoising_threads(const DenoiseJob& job, double bytes, std::size_t core);

struct ChunkSource {
  std::size_t threads;
  // How many samples the chunk at `first` has: 0 at the end. It is called in order.
  std::function<std::size_t(std::size_t thread, std::uint64_t first)> take;
  // Gives one channel of that chunk, as it is and cleaned.
  std::function<void(std::size_t thread, std::size_t channel, std::uint64_t first,
                     std::span<double> samples, std::span<double> cleaned)>
      denoise;
};

// Writes all chunks, finishes the writers, and sets `input` and `removed` in the findings.
void write_chunks(const DenoiseJob& job, const ChunkSource& source, const JobControl& control,
                  std::vector<DenoiseFindings>& findings);

}  // namespace wavebank
