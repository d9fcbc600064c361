#pragma once

#include <string>

#include "bank/filter_set.hpp"
#include "io/json.hpp"

namespace wavebank {

// A catalogue name in any letter case, or else a file; "-" is standard input. A file with no name
// of its own is called by its stem. Throws UsageError for what is neither a name nor like a path.
FilterSet load_filter_set(const std::string& name_or_path);

// Takes every form of filter file. Messages start with `where`.
FilterSet filter_set_from_json(const Json& json, const std::string& where);

// The form with `analysis` and `synthesis`, which reads back as exactly the same banks.
Json to_json(const FilterSet& set);

// That form as the text of a file, one filter a line.
std::string filter_file_text(const FilterSet& set);

}  // namespace wavebank
