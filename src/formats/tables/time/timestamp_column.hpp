#pragma once

#include <optional>
#include <string>

#include "formats/tables/detect/roles.hpp"
#include "formats/tables/time/dates.hpp"

namespace wavebank {

// Turns the dates or clock times of a table, row after row, into seconds since the first. Clock
// times run on over midnight. Whether 01/02/2024 has the day first is settled by any date in the
// file that can be read only one way, and else by which reading spans less time.
class TimestampColumn {
 public:
  TimestampColumn(const Input& input, const Layout& layout, const Roles& roles,
                  const ReadOptions& options);

  std::optional<double> seconds_in(const Row& row);

  // Of the rows seen so far:
  double origin() const { return origin_; }
  std::string format() const;
  // The step in calendar months, if they all have it.
  std::optional<int> months_apart() const;

 private:
  std::optional<Timestamp> parse(const Row& row, std::string* format = nullptr);
  void settle_order(const Input& input, const Layout& layout, const ReadOptions& options);
  void track_months(const Timestamp& timestamp);

  std::size_t column_, cells_;
  bool day_first_ = false;
  std::string joined_, format_;
  std::optional<Timestamp> first_;
  Timestamp last_;
  double origin_ = 0, carried_ = 0;
  std::optional<int> months_;  // 0 once they are known not to be months apart
};

}  // namespace wavebank
