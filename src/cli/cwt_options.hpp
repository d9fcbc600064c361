#pragma once

#include <optional>
#include <string>
#include <vector>

#include <wavebank/cwt.hpp>

#include "cli/arguments.hpp"
#include "formats/signal.hpp"

namespace wavebank {

// --wavelet, --voices, --fmin and --fmax.
std::vector<Option> voice_options();
Option full_rate_option();
// The names of all five.
std::vector<std::string> cwt_option_names();

// What the options say of a continuous transform. They give frequencies in hertz, and the default
// range depends on the length, so the voices are settled for each signal.
class VoiceChoice {
 public:
  explicit VoiceChoice(const Arguments& arguments);

  // A signal of at least this many samples gets the same voices as one of unknown length.
  std::size_t look_ahead() const;
  // Without --fmin, the voices reach an octave below `lowest_wanted`, in cycles per sample. Throws
  // UsageError if they do not fit the rate, or would take too much memory.
  CwtOptions for_signal(const SignalInfo& signal, const std::string& file,
                        std::optional<double> lowest_wanted = std::nullopt) const;

 private:
  CwtOptions options_;
  std::optional<double> fmin_hz_;
  std::optional<double> fmax_hz_;
};

}  // namespace wavebank
