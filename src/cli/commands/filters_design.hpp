#pragma once

#include <string>

#include "cli/arguments.hpp"

namespace wavebank {

Command filters_design_command();
Command filters_complete_command();

// What these share with the other filters commands.
const std::string& filter_operand(const Arguments& arguments);
OptionGroup filter_output_options();

}  // namespace wavebank
