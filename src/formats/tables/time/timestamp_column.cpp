#include "formats/tables/time/timestamp_column.hpp"

#include <algorithm>
#include <cmath>

namespace wavebank {

MomentColumn::MomentColumn(const Input& input, const Layout& layout, const Roles& roles,
                           const ReadOptions& options)
    : column_(*roles.time), cells_(roles.time_cells) {
  settle_order(input, layout, options);
}

std::optional<Moment> MomentColumn::parse(const Row& row, std::string* format) {
  if (cells_ == 1) return parse_moment(row[column_], format);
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
  return parse_moment(joined_, format);
}

void MomentColumn::settle_order(const Input& input, const Layout& layout,
                                const ReadOptions& options) {
  std::optional<Moment> first;
  Moment last;
  RowReader rows(input, layout.data, layout.delimiter);
  for (Row row; rows.next(row);) {
    const auto moment = parse(row);
    if (!moment) continue;
    day_first_ = moment->month > 12;
    if (!moment->order_unknown || day_first_ || moment->day > 12) return;
    if (!first) first = moment;
    last = *moment;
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

std::optional<double> MomentColumn::seconds_in(const Row& row) {
  auto moment = parse(row, first_ ? nullptr : &format_);
  if (moment && day_first_) moment = moment->day_first();
  const auto seconds = moment ? moment->seconds() : std::nullopt;
  if (!seconds) return std::nullopt;
  if (!first_) {
    first_ = moment;
    origin_ = *seconds;
  } else if (moment->has_date != first_->has_date) {
    return std::nullopt;
  } else if (moment->has_date) {
    track_months(*moment);
  } else if (last_.clock - moment->clock > 1800) {
    const int period = format_.find('n') == format_.npos ? 86400 : 3600;
    if (2 * (last_.clock - moment->clock) > period) carried_ += period;
  }
  last_ = *moment;
  return (*seconds - origin_ + carried_ - moment->zone + first_->zone) + moment->fraction;
}

void MomentColumn::track_months(const Moment& moment) {
  const int months = 12 * (moment.year - last_.year) + moment.month - last_.month;
  const bool same_day = moment.day == last_.day || std::min(moment.day, last_.day) >= 28;
  months_ = same_day && months > 0 && months == months_.value_or(months) ? months : 0;
}

std::optional<int> MomentColumn::months_apart() const {
  return months_ == 0 ? std::nullopt : months_;
}

std::string MomentColumn::format() const {
  std::string format = format_;
  const auto code = [&](char letter) { return std::ranges::find(format, letter); };
  if (day_first_ && first_->order_unknown) std::iter_swap(code('m'), code('d'));
  if (carried_ > 0) std::ranges::replace(format, 'n', 'M');
  if (!last_.has_date && last_.clock >= 86400) std::ranges::replace(format, 'H', 'h');
  return format;
}

}  // namespace wavebank
