#pragma once

#include <span>
#include <string>

#include "cli/command.hpp"

namespace wavebank {

std::string overview(std::span<const Command> commands);
std::string help(const Command& command);

}  // namespace wavebank
