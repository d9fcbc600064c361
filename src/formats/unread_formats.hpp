#pragma once

#include "io/input.hpp"

namespace wavebank {

// Throws if the input is of a known format that is not read, naming it and a way to convert it.
void refuse_unread_format(Input& input);

}  // namespace wavebank
