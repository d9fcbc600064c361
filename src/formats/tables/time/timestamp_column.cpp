#include "formats/tables/time/timestamp_column.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/date_columns.hpp"

namespace wavebank {

TimestampColumn::TimestampColumn(const Input& input, const Layout& layout, const Roles& roles,
                                 const ReadOptions& options)
    : column_(*roles.time),
      cells_(roles.time_cells),
      parts_(layout.date_parts),
      decimal_(layout.decimal) {
  settle_order(input, layout, options);
}

std::optional<Timestamp> TimestampColumn::parse(const Row& row, std::string* format) {
  if (!parts_.empty()) return parse_parts(row, format);
  if (cells_ == 1) return parse_timestamp(row[column_], format);
  joined_.assign(row[column_]).append(" ").append(row[column_ + 1]);
  return parse_timestamp(joined_, format);
}

std::optional<Timestamp> TimestampColumn::parse_parts(const Row& row, std::string* format) const {
  std::array<double, 6> values{};
  for (std::size_t i = 0; i < parts_.size(); ++i) {
    values.at(i) = parse_number(row[column_ + i], decimal_).value_or(-1);
  }
  if (format != nullptr) {
    const auto has = [&](DatePart part) { return std::ranges::count(parts_, part) > 0; };
    *format = has(DatePart::day) || has(DatePart::day_of_year) ? "%Y-%m-%d" : "%Y-%m";
    if (has(DatePart::year_and_month)) *format = "%Y%m";
    format->append(has(DatePart::hour) ? " %H:%M" : "").append(has(DatePart::second) ? ":%S" : "");
  }
  return timestamp_of_parts(parts_, values);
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
  auto timestamp = parse(row);
  // A spreadsheet leaves out the clock at midnight, so the first row may not show the whole format.
  if (timestamp && (!formatted_ || (timestamp->has_clock && !formatted_->has_clock))) {
    formatted_ = parse(row, &format_);
  }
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
  monthly_ = monthly_ && same_day && months != 0 &&
             (steps_ == 0 || (months < 0) == (shortest_months_ < 0));
  if (!monthly_) return;
  if (steps_++ == 0 || std::abs(months) < std::abs(shortest_months_)) {
    shortest_months_ = months;
    shortest_steps_ = 0;
  }
  shortest_steps_ += months == shortest_months_ ? 1 : 0;
}

std::optional<Spacing> TimestampColumn::spacing_in_months() const {
  if (!monthly_ || steps_ == 0 || 3 * shortest_steps_ < 2 * steps_) return std::nullopt;
  return Spacing{.kind = shortest_steps_ == steps_ ? Spacing::Kind::even : Spacing::Kind::gaps,
                 .descending = shortest_months_ < 0,
                 .step = static_cast<double>(std::abs(shortest_months_))};
}

std::string TimestampColumn::format() const {
  std::string format = format_;
  const auto code = [&](char letter) { return std::ranges::find(format, letter); };
  if (day_first_ && formatted_->order_unknown) std::iter_swap(code('m'), code('d'));
  if (carried_ > 0) std::ranges::replace(format, 'n', 'M');
  if (!last_.has_date && last_.clock >= 86400) std::ranges::replace(format, 'H', 'h');
  return format;
}

}  // namespace wavebank
