#include "formats/tables/time/timestamp_column.hpp"

#include <algorithm>
#include <cmath>

namespace wavebank {

TimestampColumn::TimestampColumn(const Input& input, const Layout& layout, const Roles& roles,
                                 const ReadOptions& options)
    : column_(*roles.time), cells_(roles.time_cells) {
  settle_order(input, layout, options);
}

std::optional<Timestamp> TimestampColumn::parse(const Row& row, std::string* format) {
  if (cells_ == 1) return parse_timestamp(row[column_], format);
  constexpr std::string_view marks = "-- ::";  // between year, month and so on
  const bool in_parts = row[column_].size() == 4;
  joined_ = row[column_];
  for (std::size_t i = 1; i < cells_; ++i) {
    const std::string_view cell = row[column_ + i];
    joined_.append(1, in_parts ? marks.at(i - 1) : ' ')
        .append(cell.size() == 1 ? "0" : "")
        .append(cell);
  }
  if (cells_ == 4) joined_ += ":00";  // an hour needs its minutes
  return parse_timestamp(joined_, format);
}

void TimestampColumn::settle_order(const Input& input, const Layout& layout,
                                   const ReadOptions& options) {
  std::optional<Timestamp> first;
  Timestamp last;
  RowReader rows(input, layout.data, layout.delimiter);
  for (Row row; rows.next(row);) {
    const auto timestamp = parse(row);
    if (!timestamp) continue;
    day_first_ = timestamp->month > 12;
    if (!timestamp->order_unknown || day_first_ || timestamp->day > 12) return;
    if (!first) first = timestamp;
    last = *timestamp;
  }
  if (!first) return;
  const double by_month = std::abs(*last.seconds() - *first->seconds());
  const double by_day = std::abs(*last.day_first().seconds() - *first->day_first().seconds());
  day_first_ = by_day < by_month;
  // Times of day that run on from one date to the next leave no doubt.
  if (by_day == by_month || first->clock != last.clock || options.rate_hz) return;
  options.warn(fmt::format(
      "{}: dates such as '{}' are read with the {} first; if that is wrong, give the rate with "
      "--rate",
      layout.file, excerpt(layout.columns[column_].first_cell), day_first_ ? "day" : "month"));
}

std::optional<double> TimestampColumn::seconds_in(const Row& row) {
  constexpr int hour = 3600;
  constexpr int day = 24 * hour;
  auto timestamp = parse(row, first_ ? nullptr : &format_);
  if (timestamp && day_first_) timestamp = timestamp->day_first();
  const auto seconds = timestamp ? timestamp->seconds() : std::nullopt;
  if (!seconds) return std::nullopt;
  if (!first_) {
    first_ = timestamp;
    origin_ = *seconds;
  } else if (timestamp->has_date != first_->has_date) {
    return std::nullopt;
  } else if (timestamp->has_date) {
    track_months(*timestamp);
  } else if (last_.clock - timestamp->clock > hour / 2) {
    // A clock that falls back by over half its period has passed midnight, or the full hour.
    const int period = format_.find('n') == format_.npos ? day : hour;
    if (2 * (last_.clock - timestamp->clock) > period) carried_ += period;
  }
  last_ = *timestamp;
  return (*seconds - origin_ + carried_ - timestamp->zone + first_->zone) + timestamp->fraction;
}

void TimestampColumn::track_months(const Timestamp& timestamp) {
  const int months = 12 * (timestamp.year - last_.year) + timestamp.month - last_.month;
  const bool same_day = timestamp.day == last_.day || std::min(timestamp.day, last_.day) >= 28;
  months_ = same_day && months > 0 && months == months_.value_or(months) ? months : 0;
}

std::optional<int> TimestampColumn::months_apart() const {
  return months_ == 0 ? std::nullopt : months_;
}

std::string TimestampColumn::format() const {
  std::string format = format_;
  const auto code = [&](char letter) { return std::ranges::find(format, letter); };
  if (day_first_ && first_->order_unknown) std::iter_swap(code('m'), code('d'));
  if (carried_ > 0) std::ranges::replace(format, 'n', 'M');
  if (!last_.has_date && last_.clock >= 86400) std::ranges::replace(format, 'H', 'h');
  return format;
}

}  // namespace wavebank
