#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cli/commands/verify_pr_report.hpp"
#include "cli/options.hpp"

namespace wavebank {

// Sends random samples or a user's signal through banks and back.
class RoundTrip {
 public:
  static OptionGroup options();
  explicit RoundTrip(const Arguments& arguments);

  // Sets the round_trip_error of every bank in one pass over the signal, and says what was done.
  std::string measure(std::vector<SetVerdict>& verdicts) const;

 private:
  std::unique_ptr<SignalReader> open() const;
  double error_of(const Bank& bank, const Draft& draft, const std::vector<double>& samples) const;

  const Arguments& arguments_;
  std::optional<std::string> path_;
  ReadOptions reading_;
  std::uint64_t length_;
  std::uint64_t seed_;
  Mode mode_;
  std::optional<int> levels_;  // none for the useful depth
};

}  // namespace wavebank
