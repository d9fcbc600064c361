#pragma once

#include <optional>
#include <string>

#include "io/input.hpp"

// libsndfile reads what it can of a cut or damaged file, and says nothing. These find out. Each
// returns what is missing from the end, and throws for any other fault.
namespace wavebank {

// From the sizes that libsndfile noted in its log.
std::optional<std::string> truncation_in_log(const std::string& log);

// For Ogg and FLAC, and for the containers that a writer on a pipe spoils. The input must be
// seekable.
std::optional<std::string> truncation_in_container(Input& input);

}  // namespace wavebank
