#include "plot/signal_axis.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/vocabulary.hpp"
#include "formats/tables/time/dates.hpp"
#include "formats/tables/time/listed_axis.hpp"
#include "formats/tables/time/time_column.hpp"
#include "plot/date_ticks.hpp"
#include "plot/page.hpp"

namespace wavebank::plot {
namespace {

constexpr double seconds_per_day = 86400;
// Below this sample rate people think in periods.
constexpr double slow_rate_hz = 0.5;
// The calendar's ticks work from the year 1 to the year 9999.
constexpr Extent calendar_seconds{-6.2e10, 2.5e11};

// Bands keep only the text of an uneven axis.
std::optional<double> value_of_cells(const TimeColumn& column, std::string cells) {
  if (column.kind != TimeColumn::Kind::date) return parse_number(cells, '.');
  std::ranges::replace(cells, '\t', ' ');
  auto time = parse_timestamp(cells);
  if (time && time->order_unknown && column.format.find('d') < column.format.find('m')) {
    time = time->day_first();
  }
  if (!time || !time->seconds()) return std::nullopt;
  return *time->seconds() + time->fraction;
}

// What a row stands for, counted as TimeColumn::start is.
std::optional<double> row_value(const TimeColumn& column, std::uint64_t row) {
  std::optional<double> value = axis_value(column, row);
  if (!value && row < column.listed->rows())
    value = value_of_cells(column, column.listed->text(row));
  return value && std::isfinite(*value) ? value : std::nullopt;
}

// A counter that wraps, or a clock that was reset, cannot label a picture. Some rows stand for all.
bool is_monotonic(const TimeColumn& column, std::uint64_t rows) {
  constexpr std::uint64_t probes = 256;
  const auto first = row_value(column, 0);
  const auto last = row_value(column, rows - 1);
  if (!first || !last || first == last) return false;
  double before = *first;
  for (std::uint64_t i = 1; i <= probes; ++i) {
    const auto value = row_value(column, std::llround((rows - 1.0) * i / probes));
    if (!value || (*value - before) * (*last - *first) < 0) return false;
    before = *value;
  }
  return true;
}

}  // namespace

SignalAxis::SignalAxis(const SignalInfo& signal, std::string file)
    : file_(std::move(file)), rate_hz_(signal.rate_hz), step_(Clock(signal.rate_hz).step()) {
  if (!signal.time_column) return;
  const TimeColumn& column = *signal.time_column;
  const bool is_date = column.kind == TimeColumn::Kind::date;
  const std::uint64_t rows = signal.length.value_or(0);
  if (column.kind == TimeColumn::Kind::counter && rate_hz_) return;  // seconds say more
  if ((column.listed || (is_date && column.unit == "month")) && rows > 1) {
    if (!is_monotonic(column, rows)) return;
    rows_ = rows;
    start_ = *row_value(column, 0);
    step_ = (*row_value(column, rows - 1) - start_) / (rows - 1);
  } else if (std::isnormal(column.step) && std::isfinite(column.start + 0x1p64 * column.step)) {
    start_ = column.start;
    step_ = column.step;
  } else {
    return;
  }
  column_ = column;
  const auto unit = time_unit(column.unit);
  if (is_date) {
    date_seconds_ = 1;
  } else if (unit && unit->seconds <= 1 && is_likely_unix_time(start_ * unit->seconds)) {
    date_seconds_ = unit->seconds;
  }
}

bool SignalAxis::has_calendar() const {
  if (!date_seconds_) return false;
  return column_->kind != TimeColumn::Kind::date ||
         column_->format.find_first_of("Yyd") != std::string::npos;
}

double SignalAxis::value_at(double place) const {
  if (rows_ == 0) return start_ + place * step_;
  const auto row = static_cast<std::uint64_t>(std::clamp(std::floor(place), 0.0, rows_ - 2.0));
  const double left = row_value(*column_, row).value_or(start_);
  const double right = row_value(*column_, row + 1).value_or(left);
  return left + (place - row) * (right - left);
}

double SignalAxis::place_of(double value) const {
  if (rows_ == 0) return (value - start_) / step_;
  std::uint64_t row = 0;
  for (std::uint64_t end = rows_ - 1; end - row > 1;) {
    const std::uint64_t middle = row + (end - row) / 2;
    ((value_at(middle) - value) * step_ <= 0 ? row : end) = middle;
  }
  const double left = value_at(row);
  const double step = value_at(row + 1) - left;
  return row + (value - left) / (step != 0 ? step : step_);
}

double SignalAxis::parse(const std::string& option, const std::string& word) const {
  const bool is_date = column_ && column_->kind == TimeColumn::Kind::date;
  const auto number = parse_number(word, '.');
  if (!is_date && number && std::isfinite(*number)) return *number;
  const bool is_year = word.size() == 4 && is_digits(word);
  const auto time = parse_timestamp(is_year ? word + "-01-01" : word);
  if (date_seconds_ && time && time->seconds() && !time->order_unknown &&
      (has_calendar() || !time->has_date)) {
    // A time of day alone is one of the first day.
    const double first_day =
        std::floor(start_ * *date_seconds_ / seconds_per_day) * seconds_per_day;
    const double zone = is_date ? 0 : time->zone;  // a column of dates keeps its own zone
    const double day = time->has_date || !has_calendar() ? 0 : first_day;
    return (day + *time->seconds() + time->fraction - zone) / *date_seconds_;
  }
  fail<UsageError>("{}: {} {} is no place on its axis, which starts at {}; write it like that",
                   file_, option, word, text_of(start_));
}

std::string SignalAxis::text_of(double value) const {
  if (!column_ || column_->kind != TimeColumn::Kind::date) return fmt::format("{:.15g}", value);
  const bool whole_day = std::fmod(value, seconds_per_day) == 0;
  return format_date(value,
                     !has_calendar() ? "%h:%M:%S"
                     : whole_day     ? "%Y-%m-%d"
                                     : "%Y-%m-%dT%H:%M:%S",
                     0);
}

SampleRange SignalAxis::find(const StretchWords& stretch) const {
  if (!stretch.start && !stretch.end) return {};
  double low = stretch.start ? parse("--start", *stretch.start) : -HUGE_VAL;
  double high = stretch.end ? parse("--end", *stretch.end) : HUGE_VAL;
  if (low > high && step_ > 0) fail<UsageError>("--start is after --end; swap them");
  if (low > high) std::swap(low, high);
  const auto place = [&](double value) {
    return std::isinf(value) ? value * step_ : place_of(value);
  };
  const auto sample = [](double whole) {
    return static_cast<std::uint64_t>(std::clamp(whole, 0.0, 0x1p62));
  };
  constexpr double slack = 1e-4;  // of a sample: what was typed may be rounded
  const std::uint64_t first = sample(std::ceil(std::min(place(low), place(high)) - slack));
  return {first,
          std::max(first, sample(std::floor(std::max(place(low), place(high)) + slack) + 1))};
}

SampleRange SignalAxis::within(SampleRange range, std::uint64_t length) const {
  range.end = std::min(range.end, length);
  if (range.first < range.end) return range;
  fail<UsageError>("{}: has no sample from --start to --end; its axis runs from {} to {}", file_,
                   text_of(value_at(0)), text_of(value_at(length - 1.0)));
}

Axis SignalAxis::axis(Extent places) const {
  Extent values;
  for (const double place : {places.low, places.high})
    values.include({value_at(place), value_at(place)});
  Axis own{.values = values};
  if (!column_) own = Clock(rate_hz_).axis(values);
  if (column_) own.title = shortened(heading(*column_), 60);
  if (column_ && rate_hz_ && !date_seconds_ && column_->unit == "s" && !time_unit_in(own.title))
    own.title += " (s)";
  if (column_ && column_->kind == TimeColumn::Kind::counter) own.least_step = 1;

  const double seconds = date_seconds_.value_or(1);
  const Extent dates{values.low * seconds, values.high * seconds};
  const bool dated =
      date_seconds_ && dates.low > calendar_seconds.low && dates.high < calendar_seconds.high;
  const auto ticks = [&](double gap) {
    const Scale even{dated ? dates : values, 0, panel_width};
    // Dates finer than the rows would suggest that there is more between them.
    const double finest = column_ && column_->unit == "month" ? 28 * seconds_per_day
                                                              : std::abs(step_ * seconds) / 1.5;
    return dated ? date_ticks(even, gap, has_calendar(), finest)
                 : round_ticks(even, gap, own.unit, own.least_step);
  };
  if (dated && column_->kind != TimeColumn::Kind::date)
    own.title = shortened(column_->name, 60) + ", UTC";
  if (dated && has_calendar() && dates.high - dates.low < days_without_year * seconds_per_day) {
    own.title += format_date(value_at(places.low + 0.5) * seconds, " (from %Y-%m-%d)", 0);
  }

  Axis result{.title = own.title, .values = places};
  const Scale x{places, 0, panel_width};
  for (Tick tick : ticks_that_fit(ticks)) {
    const double value = std::lerp(values.low, values.high, tick.position / panel_width);
    tick.position = x(place_of(value));
    // A gap in the rows crowds its ticks together.
    const bool crowded = !result.ticks.empty() &&
                         std::abs(tick.position - result.ticks.back().position) <
                             (text_width(tick.label) + text_width(result.ticks.back().label)) / 2;
    if (!crowded) result.ticks.push_back(std::move(tick));
  }
  return result;
}

bool SignalAxis::is_slow() const {
  return rate_hz_ ? *rate_hz_ < slow_rate_hz
                  : column_ && column_->kind != TimeColumn::Kind::counter;
}

FrequencyAxis SignalAxis::frequency_axis(Extent frequencies) const {
  if (!is_slow()) {
    const double top = frequencies.high * rate_hz_.value_or(1);
    if (top >= 1e8) return {"Frequency (MHz)", *rate_hz_ / 1e6};
    if (top >= 1e5) return {"Frequency (kHz)", *rate_hz_ / 1e3};
    return {Clock(rate_hz_).frequency_title(), rate_hz_.value_or(1)};
  }
  const auto unit = column_ ? time_unit(column_->unit) : std::nullopt;
  if (!rate_hz_ && !unit) {
    return {"Period (units of " + shortened(column_->name, 20) + ")", std::abs(step_), true};
  }
  // Rows for weekdays only are a day apart as a rule, but a year of them must still read as a year.
  const bool skips_days =
      rows_ > 0 && date_seconds_ && rate_hz_ && std::abs(*rate_hz_ * seconds_per_day - 1) < 1e-6;
  const double step = rate_hz_ && !skips_days
                          ? 1 / *rate_hz_
                          : std::abs(step_) * date_seconds_.value_or(unit ? unit->seconds : 1);
  const double middle = step / std::sqrt(frequencies.low * frequencies.high);
  const auto in = [&](const char* name, double seconds) {
    return FrequencyAxis{fmt::format("Period ({})", name), step / seconds, true};
  };
  if (middle >= 300 * seconds_per_day) return in("years", 365.25 * seconds_per_day);
  if (middle >= seconds_per_day) return in("days", seconds_per_day);
  if (middle >= 3600) return in("hours", 3600);
  return middle >= 120 ? in("minutes", 60) : in("seconds", 1);
}

}  // namespace wavebank::plot
