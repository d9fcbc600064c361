#include "plot/date_ticks.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "formats/tables/time/dates.hpp"

namespace wavebank::plot {
namespace {

constexpr int tick_day = 86400;
constexpr double tick_month = 30.4375 * tick_day;

std::vector<Tick> month_ticks(const Scale& scale, int months) {
  std::vector<Tick> ticks;
  const int first_year = std::stoi(format_date(scale.values.low, "%Y", 0));
  for (int month = 12 * first_year / months * months;; month += months) {
    const auto seconds = Timestamp{.year = month / 12, .month = month % 12 + 1}.seconds();
    if (!seconds || *seconds > scale.values.high) return ticks;
    if (*seconds < scale.values.low) continue;
    ticks.push_back({scale(*seconds), format_date(*seconds, months < 12 ? "%b %Y" : "%Y", 0)});
  }
}

std::string clock_label(double seconds, double step, bool calendar) {
  if (calendar && step >= tick_day) return format_date(seconds, "%Y-%m-%d", 0);
  if (calendar && std::fmod(seconds, tick_day) == 0) return format_date(seconds, "%b %-d", 0);
  const int decimals = std::max(0, static_cast<int>(std::ceil(-std::log10(step) - 1e-9)));
  return format_date(seconds, std::string(calendar ? "%H" : "%h") + (step < 60 ? ":%M:%S" : ":%M"),
                     decimals);
}

}  // namespace

std::vector<Tick> date_ticks(const Scale& scale, double gap, bool calendar, double least_step) {
  const auto [low, high] = scale.values;
  const double least =
      std::max({least_step, 1e-6, (high - low) * gap / std::abs(scale.to - scale.from)});
  if (calendar && least > 14 * tick_day) {
    static constexpr std::array few_months{1, 2, 3, 6};
    const auto* months = std::ranges::lower_bound(few_months, least / tick_month);
    return month_ticks(
        scale, months != few_months.end()
                   ? *months
                   : 12 * std::max(1, static_cast<int>(round_step(least / 12 / tick_month))));
  }
  static constexpr std::array steps{
      1,     2,     5,     10,       15,           30,           60,
      120,   300,   600,   900,      1800,         3600,         7200,
      10800, 21600, 43200, tick_day, 2 * tick_day, 7 * tick_day, 14 * tick_day};
  const auto* listed = std::ranges::lower_bound(steps, least);
  const double step = least < 0.5 ? static_cast<double>(round_step(least))
                      : listed != steps.end()
                          ? *listed
                          : static_cast<double>(round_step(least / 3600) * 3600);
  const double origin = calendar && step >= 7 * tick_day ? 4 * tick_day : 0;  // a Monday
  std::vector<Tick> ticks;
  const long long last = std::llround(std::floor((high - origin) / step));
  for (long long n = std::llround(std::ceil((low - origin) / step)); n <= last; ++n) {
    const double seconds = origin + n * step;
    ticks.push_back({scale(seconds), clock_label(seconds, step, calendar)});
  }
  return ticks;
}

}  // namespace wavebank::plot
