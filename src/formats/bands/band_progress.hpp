#pragma once

#include <cmath>
#include <cstdint>

#include "base/job_control.hpp"
#include "formats/bands/metadata.hpp"

namespace wavebank {

// The progress of a writer that goes band after band. It counts coefficients, and reports the same
// fraction of the signal's samples.
class BandProgress {
 public:
  BandProgress(const Metadata& metadata, const JobControl& control)
      : control_(control), length_(*metadata.signal.length) {
    for (std::size_t b = 0; b < metadata.bands().size(); ++b) total_ += metadata.band_length(b);
  }

  void add(std::uint64_t coefficients) {
    done_ += coefficients;
    control_.progress(std::llround(std::floor(done_ / total_ * length_)), length_);
  }

 private:
  const JobControl& control_;
  std::uint64_t length_;
  double total_ = 0;
  double done_ = 0;
};

}  // namespace wavebank
