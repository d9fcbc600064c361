#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "formats/tables/table.hpp"

// The axes of tables whose samples run along the rows.
namespace wavebank {

// The axis column of a flattened table. It gives the time of each row's first sample, and the
// others divide the step to the next row evenly.
class FlattenedAxis {
 public:
  // Both must outlive this.
  FlattenedAxis(const Table& table, const ReadOptions& options);

  // Returns false if the row has no time.
  bool add(const Row& row);
  // Sets the rate and the time column of `info`, from the first `rows` that were added.
  void settle(std::uint64_t rows, SignalInfo& info);

 private:
  void flush();

  const Table& table_;
  const ReadOptions& options_;
  std::optional<TimestampColumn> timestamps_;
  Spool spool_{2};  // the time and the line of each row
  std::vector<double> times_, lines_;
  std::uint64_t spooled_ = 0;
};

enum class AxisRow {
  heading,  // the row above the data
  first,    // the first row of data, which is the axis only if its label and its values say so
  chosen,   // by --time-column
};

// The length, rate and time column that a row across a transposed table gives, if it is an axis.
std::optional<SignalInfo> read_axis_across(const Table& table, Place place, AxisRow which,
                                           const ReadOptions& options);

}  // namespace wavebank
