#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "bank/draft.hpp"
#include "bank/filter_set.hpp"
#include "io/json.hpp"

namespace wavebank {

// All that a filter file holds. Only verify-pr and 'filters complete' need more than the set.
struct FilterFile {
  FilterSet set;
  // A single bank with its decimation, before the padding that suits a decimation of 2.
  std::optional<Draft> unpadded;
  // The columns of plain text, or a scaling filter, as they were written.
  std::vector<Filter> columns;

  std::size_t decimation() const { return unpadded ? unpadded->decimation : 2; }
  // The set, for a transform. Throws UsageError unless the decimation is 2.
  FilterSet usable_set(const std::string& where) &&;
};

// These take every form of JSON filter file. Messages start with `where`.
FilterFile filter_file_from_json(const Json& json, const std::string& where);
FilterSet filter_set_from_json(const Json& json, const std::string& where);

// The form with `analysis` and `synthesis`, which reads back as exactly the same banks.
Json to_json(const FilterSet& set);

// That form as the text of a file, one filter per line.
std::string filter_file_text(const FilterSet& set);

}  // namespace wavebank
