#pragma once

#include <optional>
#include <string>

#include "cli/arguments.hpp"
#include "formats/signal.hpp"
#include "io/output.hpp"

namespace wavebank {

// -o, --to and --force. --sample-format is among the options for reading signals.
OptionGroup signal_output_options();

// What the options say of the signals to write.
class SignalOutputOptions {
 public:
  explicit SignalOutputOptions(const Arguments& arguments);

  // By --to, else by the output's name, else "": as the original was. Throws for an unknown name.
  std::string kind_for(const Destination& destination) const;
  // The original's description, changed to what is to be written.
  SignalInfo applied(SignalInfo original, const Destination& destination) const;

 private:
  const Arguments* arguments_;
  std::string kind_;
  std::optional<SampleFormat> sample_format_;
};

}  // namespace wavebank
