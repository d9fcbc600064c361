#pragma once

#include <span>
#include <string>

#include "cli/command.hpp"

namespace wavebank {

// `start`, then the words of `text` in lines that are indented to `indent`.
std::string filled(std::string start, const std::string& text, std::size_t indent);

std::string overview(std::span<const Command> commands);
std::string help(const Command& command);
// Explains the options that most commands take, which their own help only names.
std::string help_on_shared_options();

}  // namespace wavebank
