#pragma once

#include <optional>
#include <span>

#include "formats/tables/detect/layout.hpp"
#include "formats/tables/time/dates.hpp"

// A date that is spread over adjacent columns of numbers: year, month, day and so on.
namespace wavebank {

// Marks such columns as timestamps, and sets `layout.date_parts`. They are known by their names.
// Without names they are known by their values, with a warning: the years must repeat, and the
// dates must run one way.
void find_date_columns(Layout& layout, const Warn& warn);

// The timestamp that has these values for these parts, if there is one.
std::optional<Timestamp> timestamp_of_parts(std::span<const DatePart> parts,
                                            std::span<const double> values);

// Whether a number is likely to be a year, where nothing says so.
bool is_likely_year(double value);

}  // namespace wavebank
