#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "cli/tasks.hpp"
#include "jobs/denoise/denoise.hpp"

// What denoise says of its work.
namespace wavebank {

struct DenoiseOutcome {
  const std::string& name;
  const SignalInfo& signal;
  std::span<const DenoiseFindings> channels;
  bool by_blend;
  const Method& method;
  bool noise_given;  // by --noise
};

// One line for a terminal, the same for --report, and a warning if nothing came of it.
void tell_findings(const DenoiseOutcome& outcome, const Task& task);

void tell_delay(const std::string& name, const SignalInfo& signal, std::uint64_t samples);

}  // namespace wavebank
