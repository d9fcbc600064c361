#pragma once

#include <memory>
#include <optional>
#include <string>

#include "base/job_control.hpp"
#include "formats/signal.hpp"

namespace wavebank {

enum class ImpulseForm { functions, coefficient, response };

// One of the tables of jobs/impulse.hpp, and what to call it.
struct Impulse {
  ImpulseForm form;
  std::unique_ptr<SignalReader> table;
  std::string filter_name;
  std::string details;
  bool in_db = false;  // of a response
};

// Reads the table and draws it as SVG. The rate is that of a coefficient's inverse.
std::string impulse_picture(const Impulse& impulse, std::optional<double> rate_hz,
                            const JobControl& control);

}  // namespace wavebank
