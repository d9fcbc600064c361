#pragma once

#include <optional>
#include <string>

#include "cli/arguments.hpp"
#include "io/destination.hpp"
#include "jobs/denoise/denoise.hpp"

namespace wavebank {

// --noise: a stretch of each signal, or a file, which is read at once.
class NoiseOption {
 public:
  NoiseOption(const Arguments& arguments, const ReadOptions& reading);

  bool is_given() const { return stretch_ || sample_; }
  // Throws if that output would replace the file of noise.
  void protect_from(const Destination& output) const;
  // Throws if a file of noise does not go with the signal. The options refer to this object.
  void apply(const std::string& name, const SignalInfo& signal, BlendOptions& options) const;

 private:
  struct Stretch {
    double from;  // in seconds, or in samples if the signal has no rate
    std::optional<double> to;
  };

  struct Sample {
    std::string name;
    std::optional<double> rate_hz;
    Excerpt excerpt;
  };

  static std::optional<Stretch> parse_stretch(std::string_view text);
  static Sample read_sample(const std::string& path, ReadOptions reading);

  std::optional<Stretch> stretch_;
  std::optional<Sample> sample_;
  InputSet file_;
};

}  // namespace wavebank
