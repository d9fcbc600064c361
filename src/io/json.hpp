#pragma once

#include <string>
#include <string_view>

#include <nlohmann/json_fwd.hpp>

#include "io/input.hpp"

namespace wavebank {

using Json = nlohmann::ordered_json;

// Throws if that much JSON is past the limit.
void check_json_size(std::size_t bytes, const std::string& name);

// Parses UTF-8 text, comments allowed, within the limits of size and depth. A fault is reported as
// "NAME:LINE: ...", and so is a key that stands twice.
Json parse_json(std::string_view text, const std::string& name);

// The same for a whole file in any of the encodings that text may have.
Json read_json(Input input);

}  // namespace wavebank
