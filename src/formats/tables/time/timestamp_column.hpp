#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "formats/tables/detect/roles.hpp"
#include "formats/tables/time/dates.hpp"
#include "formats/tables/time/spacing.hpp"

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
  // The usual step in calendar months, if all are on the same day of their month.
  std::optional<Spacing> spacing_in_months() const;

 private:
  std::optional<Timestamp> parse(const Row& row, std::string* format = nullptr);
  std::optional<Timestamp> parse_parts(const Row& row, std::string* format) const;
  void settle_order(const Input& input, const Layout& layout, const ReadOptions& options);
  void track_months(const Timestamp& timestamp);

  std::size_t column_, cells_;
  std::vector<DatePart> parts_;  // of the cells, unless they are a date and a clock time
  char decimal_;
  bool day_first_ = false;
  std::string joined_, format_;
  std::optional<Timestamp> first_;
  std::optional<Timestamp> formatted_;  // the one that the format describes
  Timestamp last_;
  double origin_ = 0, carried_ = 0;
  // While all dates are on the same day of their month:
  bool monthly_ = true;
  int shortest_months_ = 0;  // below zero if the newest comes first
  std::uint64_t steps_ = 0, shortest_steps_ = 0;
};

}  // namespace wavebank
