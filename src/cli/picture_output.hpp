#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/output.hpp"

namespace wavebank {

// svg, which is drawn here, and those that rsvg-convert makes of it.
extern const std::vector<std::string> picture_kinds;

// Writes the picture as one of picture_kinds. Throws, saying what to install, if that needs
// rsvg-convert and it is missing.
void write_picture(const Output& output, std::string_view svg, const std::string& kind);

}  // namespace wavebank
