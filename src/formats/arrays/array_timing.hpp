#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "formats/arrays/named_arrays.hpp"
#include "formats/tables/time/spacing.hpp"
#include "io/spool.hpp"

// The rate and the axis of a signal in a file of named arrays.
namespace wavebank {

// "lat" for "track.lat".
std::string_view field_name(std::string_view name);

// Whether a variable or a field is named t, time, time_ms or the like.
bool is_name_of_time(std::string_view name);

// Sorts the indices so that the fields of the struct that holds array `signal` come first, then
// those of the struct around that, and so on. The fields of other structs come last.
std::vector<std::size_t> nearest_first(const NamedArrays& arrays, std::vector<std::size_t> indices,
                                       std::size_t signal);

// A vector of times.
struct ArrayAxis {
  ArrayAxis(const NamedArrays& arrays, std::size_t vector);

  // A field named t may be a temperature, which does not.
  bool rises() const { return !spacing.descending && !spacing.turns && spacing.onward > 0.5; }

  std::size_t index;
  std::uint64_t length = 0;
  Spool times{1};
  Spacing spacing;
};

// Sets the rate and the time column of `info`, whose first array is `signal`. A scalar that is
// named as a sample rate is preferred to the steps of the axis.
void settle_array_timing(const NamedArrays& arrays, std::size_t signal,
                         const std::optional<ArrayAxis>& axis, const ReadOptions& options,
                         SignalInfo& info);

}  // namespace wavebank
