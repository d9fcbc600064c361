#include "jobs/bandfilter.hpp"

#include <algorithm>

#include "jobs/forward.hpp"
#include "jobs/inverse.hpp"
#include "jobs/stream_inverse.hpp"

namespace wavebank {
namespace {

// Bands in a temporary file, which are read back times their gains. A band whose gain is 0 takes no
// room.
class ScaledBandSpool final : public BandStore, public BandWriter {
 public:
  ScaledBandSpool(const Metadata& metadata, const std::vector<double>& gains,
                  const std::string& file)
      : BandStore(metadata, file), gains_(gains), spool_(metadata, file) {}

  void write(const BandBlock& block) override {
    for (std::size_t b = 0; b < block.runs.size(); ++b) {
      const BandBlock::Run& run = block.runs[b];
      for (std::size_t c = 0; gains_[b] != 0 && c < run.frames.size(); ++c) {
        spool_.put(b, c, run.first, run.frames[c]);
      }
    }
  }

  void finish(std::uint64_t signal_length) override { metadata_.signal.length = signal_length; }

  void read(std::size_t band, std::size_t channel, std::uint64_t first,
            std::span<double> values) const override {
    const double gain = gains_[band];
    if (gain == 0) {
      std::ranges::fill(values, 0);
      return;
    }
    spool_.read(band, channel, first, values);
    for (double& value : values) value *= gain;
  }

 private:
  const std::vector<double>& gains_;
  BandSpool spool_;
};

}  // namespace

std::uint64_t run_bandfilter(SignalReader& signal, const Metadata& metadata,
                             const std::vector<double>& gains, SignalWriter& writer,
                             const std::string& file, const JobControl& control) {
  if (StreamInverse::can_invert(metadata)) {
    StreamInverse inverse(metadata, gains, file, writer);
    return run_forward(signal, metadata, inverse, file, control);
  }
  ScaledBandSpool bands(metadata, gains, file);
  const std::uint64_t length = run_forward(signal, metadata, bands, file, control.pass(1, 2));
  run_inverse(bands, writer, control.pass(2, 2));
  return length;
}

}  // namespace wavebank
