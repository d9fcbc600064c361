#include "formats/tables/time/timing.hpp"

#include <cmath>

#include "base/words.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/settings.hpp"
#include "formats/tables/detect/vocabulary.hpp"

namespace wavebank {
namespace {

// A rate is never moved by more than this share to make it round.
constexpr double most_rate_rounding = 0.02;
// A measured rate this near to the one in the header is the same rate, by a clock that drifts.
constexpr double clock_tolerance = 0.01;

bool is_named_date(const Column& column) {
  return lower_case(column.name).find("date") != std::string::npos;
}

// Spreadsheets count days from 1900. These are the years 1954 to 2119.
bool could_be_day_number(double time) { return time > 2e4 && time < 8e4; }

// The unit that the header states, or that is evident from the size of the numbers.
std::optional<TimeUnit> known_unit(const Column& column, double start) {
  if (const auto unit = time_unit(column.unit)) return unit;
  if (const auto unit = time_unit_in(column.name)) return unit;
  for (const char* name : {"s", "ms", "us", "ns"}) {
    if (is_likely_unix_time(start * time_unit(name)->seconds)) return time_unit(name);
  }
  return is_named_date(column) && could_be_day_number(start) ? time_unit("d") : std::nullopt;
}

class TimingJudge {
 public:
  TimingJudge(const Layout& layout, const Roles& roles, const Times& times,
              const ReadOptions& options)
      : layout_(layout),
        roles_(roles),
        times_(times),
        options_(options),
        column_(layout.columns[*roles.time]),
        described_(layout.describe(*roles.time)),
        spacing_(times.spacing),
        unit_(times.timestamps != nullptr ? time_unit("s") : known_unit(column_, spacing_.start)),
        timeless_(roles.timeless && !(roles.guessed && unit_)) {}

  void settle(SignalInfo& info) {
    if (const auto months =
            times_.timestamps != nullptr ? times_.timestamps->spacing_in_months() : std::nullopt) {
      spacing_ = *months;
      unit_ = time_unit("month");
    }
    const bool measured = !roles_.counter && spacing_.kind != Spacing::Kind::irregular;
    if (measured) {
      const double rate = round_step();
      if (!timeless_) info.rate_hz = reconciled(rate);
    } else if (roles_.counter || (*info.length == 1 && !timeless_)) {
      info.rate_hz = layout_.header.rate_hz;
    }
    info.time_column = time_column();
    if (roles_.guessed) {
      warn_of_guess(info);
    } else if (measured) {
      warn_of_unit(info);
    }
    if (spacing_.descending && !timeless_) {
      options_.warn(fmt::format(
          "{}: {} runs backwards, but the samples are taken in the order of the rows; "
          "sort the rows if that matters{}",
          layout_.file, described_,
          times_.timestamps != nullptr ? "" : ", or if it is signal use --time-column none"));
    }
    // The warning of the guess has said that the steps change.
    const bool told = roles_.guessed && timeless_ && spacing_.smooth;
    if (spacing_.kind != Spacing::Kind::even && *info.length > 1 && !told &&
        !(roles_.counter && spacing_.wraps)) {
      warn_of_steps(info);
    }
  }

 private:
  double unit_seconds() const { return unit_ ? unit_->seconds : 1; }

  // Rounds the step or the rate, whichever then has fewer digits, and returns the rate.
  double round_step() {
    const double share = std::min(spacing_.step_error / spacing_.step, most_rate_rounding);
    const double exact_rate = 1 / (spacing_.step * unit_seconds());
    const RoundNumber step = roundest(spacing_.step, share * spacing_.step);
    const RoundNumber rate = roundest(exact_rate, share * exact_rate);
    spacing_.step = step.digits <= rate.digits ? step.value : 1 / (rate.value * unit_seconds());
    return step.digits <= rate.digits ? rate_of_step(step.value * unit_seconds()) : rate.value;
  }

  // Chooses between the measured rate and the one that the header states.
  std::optional<double> reconciled(double measured) {
    if (!std::isnormal(measured)) return std::nullopt;
    const auto stated = layout_.header.rate_hz;
    if (!stated) return measured;
    const auto agrees = [&](double rate, double share) {
      return std::abs(rate / *stated - 1) <= share;
    };
    // A header may round its interval more than a long column does.
    if (agrees(measured, 1e-9 + 2 * spacing_.step_error / spacing_.step)) return stated;
    if (agrees(measured, clock_tolerance)) return measured;
    for (const char* name : {"ms", "us", "ns"}) {
      if (unit_ || !agrees(measured / time_unit(name)->seconds, clock_tolerance)) continue;
      unit_ = time_unit(name);
      return stated;
    }
    const double chosen = unit_ ? measured : *stated;
    if (!options_.rate_hz) {
      options_.warn(
          fmt::format("{}: the header states {:g} Hz but {} gives {:g} Hz; {:g} Hz is used, unless "
                      "you set --rate",
                      layout_.file, *stated, described_, measured, chosen));
    }
    return chosen;
  }

  TimeColumn time_column() const {
    TimeColumn time{.name = column_.name,
                    .start = spacing_.start,
                    .step = spacing_.step,
                    .unit = std::string(unit_ ? unit_->name : "s"),
                    .decimals = spacing_.decimals};
    for (std::size_t i = 1; i < roles_.time_cells && !time.name.empty(); ++i) {
      time.name.append(" ").append(layout_.columns[*roles_.time + i].name);
    }
    if (time.name.empty()) time.name = roles_.counter ? "index" : timeless_ ? "x" : "time";
    if (timeless_) time.unit.clear();
    if (roles_.counter) {
      time.kind = TimeColumn::Kind::counter;
      time.unit.clear();
      if (spacing_.kind != Spacing::Kind::even) time.step = 1;
    } else if (times_.timestamps != nullptr) {
      time.kind = TimeColumn::Kind::date;
      time.start += times_.timestamps->origin();
      time.format = times_.timestamps->format();
    }
    if (spacing_.descending) time.step = -time.step;
    return time;
  }

  void warn_of_guess(const SignalInfo& info) const {
    if (!options_.columns.empty() && (roles_.counter || options_.rate_hz)) return;
    if (!roles_.counter && info.rate_hz && info.rate_hz == layout_.header.rate_hz) return;
    const bool timed = !roles_.counter && info.rate_hz && !options_.rate_hz;
    options_.warn(
        fmt::format("{}: {} {} in {} steps, so it is taken for {}{}; if it is signal, use "
                    "--time-column none",
                    layout_.file, described_, spacing_.descending ? "falls" : "rises",
                    timeless_ && spacing_.kind != Spacing::Kind::even ? "slowly changing" : "even",
                    roles_.counter ? "a counter"
                    : timeless_    ? "the axis"
                                   : "time",
                    timed ? fmt::format(" ({:g} Hz)", *info.rate_hz) : ""));
  }

  // Loggers count milliseconds, and spreadsheets days, and call both "time".
  void warn_of_unit(const SignalInfo& info) const {
    constexpr double least_millisecond_step = 4;  // whole steps of 1 or 2 are usually seconds
    constexpr int microsecond_decimals = 6;       // fractions of a day need more
    const bool milliseconds = spacing_.decimals == 0 && spacing_.step >= least_millisecond_step;
    const bool days = is_named_date(column_) || (spacing_.decimals > microsecond_decimals &&
                                                 could_be_day_number(spacing_.start));
    if (unit_ || options_.rate_hz || layout_.header.rate_hz || !info.rate_hz) return;
    if (!milliseconds && !days) return;
    options_.warn(
        fmt::format("{}: {} has no unit and is read as seconds, which gives {:g} Hz; if that is "
                    "wrong, set --rate",
                    layout_.file, described_, *info.rate_hz));
  }

  void warn_of_steps(const SignalInfo& info) const {
    std::string advice = "resample it first if that matters";
    if (!roles_.counter && !timeless_ && !options_.rate_hz) {
      advice = info.rate_hz ? fmt::format("the usual step gives {:g} Hz, unless you set --rate",
                                          *info.rate_hz)
                            : "there is no rate, unless you set --rate";
    }
    if (times_.timestamps == nullptr && what_name_says(column_.name) != NameSays::time) {
      advice += "; if it is signal, use --time-column none";
    }
    options_.warn(
        fmt::format("{}:{}: {} has uneven steps, but the samples are taken as evenly spaced; {}",
                    layout_.file, times_.line_of(times_.spacing.first_odd), described_, advice));
  }

  const Layout& layout_;
  const Roles& roles_;
  const Times& times_;
  const ReadOptions& options_;
  const Column& column_;
  std::string described_;
  Spacing spacing_;
  std::optional<TimeUnit> unit_;
  bool timeless_;  // a guessed axis of Unix times is a time, whatever its steps
};

}  // namespace

void settle_timing(const Layout& layout, const Roles& roles, const Times& times,
                   const ReadOptions& options, SignalInfo& info) {
  TimingJudge(layout, roles, times, options).settle(info);
}

}  // namespace wavebank
