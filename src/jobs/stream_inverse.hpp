#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "formats/bands/bands.hpp"
#include "jobs/reconstructor.hpp"

namespace wavebank {

// Inverts bands as they arrive, and writes the signal. It keeps only the coefficients that the
// samples still to come will need.
class StreamInverse final : public BandWriter {
 public:
  // Whether such bands can be inverted as they arrive, in little memory.
  static bool can_invert(const Metadata& metadata);

  // Each band is first multiplied by its gain. `file` is for messages, and the writer must outlive
  // this.
  StreamInverse(Metadata metadata, std::vector<double> gains, std::string file,
                SignalWriter& writer);

  void write(const BandBlock& block) override;
  // Writes the last samples, and finishes the signal's writer.
  void finish(std::uint64_t signal_length) override;

 private:
  void write_until(std::uint64_t end);
  void drop_used_coefficients();

  Metadata metadata_;
  std::vector<double> gains_;
  std::string file_;
  SignalWriter& writer_;
  std::unique_ptr<Reconstructor> reconstructor_;
  std::vector<BandBlock::Run> held_;    // by band; empty where the gain is 0
  std::vector<std::uint64_t> arrived_;  // how many coefficients of each band
  std::uint64_t written_ = 0;
  Frames frames_;
};

}  // namespace wavebank
