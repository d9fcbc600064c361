#pragma once

#include <string>

#include "base/errors.hpp"
#include "formats/filters/filter_file.hpp"

// From what a user types, a name or a path, to banks. `note` is told of guesses and of aliases.
namespace wavebank {

// JSON or plain text, told by its content.
FilterFile read_filter_file(Input input, const Warn& note);

// The bank of exactly this name in the catalogue, whatever files there are. It must exist.
FilterFile catalogue_file(const std::string& name);

// A name in any letter case, or a file; "-" is standard input. A file with no name of its own is
// called by its stem. Throws UsageError for what is neither a name nor like a path.
FilterFile load_filter_file(const std::string& name_or_path, const Warn& note);

// The same for the transforms, which throws UsageError unless the decimation is 2.
FilterSet load_filter_set(const std::string& name_or_path, const Warn& note = {});

}  // namespace wavebank
