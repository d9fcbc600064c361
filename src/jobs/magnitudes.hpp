#pragma once

#include <cstdint>
#include <string>

#include "base/job_control.hpp"
#include "engine/cwt/cwt.hpp"
#include "formats/signal.hpp"

namespace wavebank {

// The scalogram as a signal. It has a channel for each voice of each of the original's channels,
// and a sample for each `step` of the original's, which holds their root mean square magnitude.
class Magnitudes {
 public:
  // `file` is named in messages.
  Magnitudes(const CwtOptions& options, Precision precision, std::uint64_t step, std::string file);

  SignalInfo info(const SignalInfo& original) const;
  // Finishes the writer.
  void run(SignalReader& signal, SignalWriter& writer, const JobControl& control) const;

 private:
  template <class T>
  void run_as(SignalReader& signal, SignalWriter& writer, const JobControl& control) const;

  Cwt cwt_;
  Precision precision_;
  std::uint64_t step_;
  std::string file_;
};

}  // namespace wavebank
