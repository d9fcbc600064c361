#include "formats/arrays/array_timing.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string>
#include <utility>

#include "base/words.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/settings.hpp"
#include "formats/tables/detect/vocabulary.hpp"
#include "formats/tables/time/dates.hpp"
#include "formats/tables/time/uneven_times.hpp"

namespace wavebank {
namespace {

// An axis agrees with a stated rate if they differ by no more than this share.
constexpr double axis_rate_tolerance = 0.01;
// MATLAB's datenum counts days from the year 0. These are the years 1900 and 2100.
constexpr double first_datenum = 693962, last_datenum = 767011;

// The lower, the nearer the struct that holds `name` is to the one that holds `signal`.
std::size_t struct_distance(std::string_view name, std::string_view signal) {
  const std::string_view holder = name.substr(0, name.size() - field_name(name).size());
  return signal.starts_with(holder) ? signal.size() - holder.size() : signal.size() + 1;
}

// How surely a name is that of a sample rate, from the surest. "Rate" alone may be of anything.
enum class RateName { whole, part, bare_rate, none };

RateName judge_rate_name(std::string_view name) {
  constexpr std::string_view short_names = "fs sr srate sfreq fsamp fsample fsampling";
  constexpr std::string_view first_words = "sample sampling samp";
  constexpr std::string_view second_words = "rate frequency freq";
  auto words = words_of(field_name(name));
  std::erase(words, "hz");
  std::string joined;
  for (const std::string& word : words) joined += word;
  if (is_one_of(joined, short_names)) return RateName::whole;
  for (std::size_t cut = 1; cut < joined.size(); ++cut) {
    if (!is_one_of(std::string_view(joined).substr(cut), second_words)) continue;
    for (std::size_t start = 0; start < cut; ++start) {
      if (!is_one_of(std::string_view(joined).substr(start, cut - start), first_words)) continue;
      return start == 0 ? RateName::whole : RateName::part;  // as in Time_Sample_Rate
    }
  }
  const auto is_short_name = [&](const std::string& word) { return is_one_of(word, short_names); };
  if (std::ranges::any_of(words, is_short_name)) return RateName::part;  // as in fs_ecg
  return joined == "rate" ? RateName::bare_rate : RateName::none;
}

// The number that was meant by one of single precision: 0.1, not 0.10000000149.
double shortest_single(double value) {
  std::array<char, 32> digits{};
  const char* end = std::to_chars(digits.begin(), digits.end(), static_cast<float>(value)).ptr;
  std::from_chars(digits.data(), end, value);
  return value;
}

double scalar_value(const NamedArrays& arrays, std::size_t index) {
  const auto reader = arrays.read(index);
  Frames frames;
  reader->read(frames, 1);
  const bool single = reader->info().sample_format == SampleFormat::f32;
  return single ? shortest_single(frames[0][0]) : frames[0][0];
}

// The rate that a scalar states. The surest name wins, and among equals the nearest struct.
std::optional<double> scalar_rate(const NamedArrays& arrays, std::size_t signal,
                                  const ReadOptions& options) {
  std::vector<std::size_t> best;
  std::pair<RateName, std::size_t> best_rank{RateName::none, 0};
  for (std::size_t index = 0; index < arrays.all().size(); ++index) {
    const NamedArray& array = arrays.all()[index];
    if (!array.header.is_real() || !array.extents().empty()) continue;
    const std::pair rank(judge_rate_name(array.name),
                         struct_distance(array.name, arrays.all()[signal].name));
    if (rank.first == RateName::none || rank > best_rank) continue;
    if (std::exchange(best_rank, rank) != rank) best.clear();
    best.push_back(index);
  }
  if (best.empty() || options.rate_hz) return std::nullopt;
  const double rate = scalar_value(arrays, best.front());
  const std::string& name = arrays.all()[best.front()].name;
  if (!std::isnormal(rate) || rate < 0) {
    options.warn(fmt::format("{}: {} is {:g}, which is no sample rate; give one with --rate",
                             arrays.file_name(), name, rate));
    return std::nullopt;
  }
  for (const std::size_t other : best) {
    if (scalar_value(arrays, other) == rate) continue;
    options.warn(fmt::format("{}: {} and {} state different rates; give the right one with --rate",
                             arrays.file_name(), name, arrays.all()[other].name));
    return std::nullopt;
  }
  return rate;
}

// The unit of an axis, from its name, from the stated rate, or from the size of its numbers.
TimeUnit axis_unit(const std::string& name, const Spacing& spacing, std::optional<double> stated,
                   const std::string& file, const Warn& warn) {
  if (const auto unit = time_unit_in(field_name(name))) return *unit;
  for (const char* spelling : {"s", "ms", "us", "ns", "min", "h", "d"}) {
    const TimeUnit unit = *time_unit(spelling);
    if (stated && std::abs(spacing.step * unit.seconds * *stated - 1) <= axis_rate_tolerance) {
      return unit;
    }
  }
  for (const char* spelling : {"s", "ms", "us", "ns"}) {
    if (is_likely_unix_time(spacing.start * time_unit(spelling)->seconds))
      return *time_unit(spelling);
  }
  if (spacing.start < first_datenum || spacing.start > last_datenum) return *time_unit("s");
  warn(fmt::format("{}: {} is read as days, as datenum counts them; if that is wrong, set --rate",
                   file, name));
  return *time_unit("d");
}

// Rounds the step or the rate, whichever then has fewer digits.
double rate_of_axis(const Spacing& spacing, double unit_seconds) {
  const double share = std::min(spacing.step_error / spacing.step, axis_rate_tolerance);
  const double exact = 1 / (spacing.step * unit_seconds);
  const RoundNumber step = roundest(spacing.step, share * spacing.step);
  const RoundNumber rate = roundest(exact, share * exact);
  return step.digits <= rate.digits ? rate_of_step(step.value * unit_seconds) : rate.value;
}

}  // namespace

std::string_view field_name(std::string_view name) { return name.substr(name.rfind('.') + 1); }

bool is_name_of_time(std::string_view name) {
  const std::string_view field = field_name(name);
  const auto words = words_of(field);
  const bool t_with_unit = words.size() == 2 && words[0] == "t" && time_unit(words[1]);
  return lower_case(field) == "t" || t_with_unit || what_name_says(field) == NameSays::time;
}

std::vector<std::size_t> nearest_first(const NamedArrays& arrays, std::vector<std::size_t> indices,
                                       std::size_t signal) {
  std::ranges::sort(indices, {}, [&](std::size_t index) {
    return std::pair(struct_distance(arrays.all()[index].name, arrays.all()[signal].name), index);
  });
  return indices;
}

ArrayAxis::ArrayAxis(const NamedArrays& arrays, std::size_t vector) : index(vector) {
  const auto reader = arrays.read(index);
  for (Frames frames; reader->read(frames, block_values) > 0; length += frame_count(frames)) {
    for (double& time : frames[0]) {
      if (reader->info().sample_format == SampleFormat::f32) time = shortest_single(time);
      if (std::isinf(time)) time = std::nan("");
    }
    times.write(0, length, frames[0]);
  }
  spacing = measure_spacing(
      length, [&](std::uint64_t first, std::span<double> part) { times.read(0, first, part); });
}

void settle_array_timing(const NamedArrays& arrays, std::size_t signal,
                         const std::optional<ArrayAxis>& axis, const ReadOptions& options,
                         SignalInfo& info) {
  const auto stated = info.rate_hz = scalar_rate(arrays, signal, options);
  if (!axis || axis->length != info.length) return;
  const std::string& file = arrays.file_name();
  const std::string& name = arrays.all()[axis->index].name;
  const Spacing& spacing = axis->spacing;
  if (!std::isfinite(spacing.start) || !std::isfinite(spacing.step)) return;
  const TimeUnit unit = axis_unit(name, spacing, stated ? stated : options.rate_hz, file,
                                  options.rate_hz ? ReadOptions().warn : options.warn);
  TimeColumn time{.name = std::string(field_name(name)),
                  .start = spacing.start,
                  .step = spacing.step,
                  .unit = std::string(unit.name),
                  .decimals = spacing.decimals};
  const bool measurable =
      spacing.kind != Spacing::Kind::irregular && std::isnormal(1 / (spacing.step * unit.seconds));
  if (measurable && spacing.step > 0) {
    const double measured = rate_of_axis(spacing, unit.seconds);
    const bool agrees = !stated || std::abs(measured / *stated - 1) <= axis_rate_tolerance;
    info.rate_hz = stated.value_or(measured);
    time.step = 1 / ((agrees ? *info.rate_hz : measured) * unit.seconds);
    const bool counts_samples = spacing.step == 1;
    if (!agrees && counts_samples) {
      time = {
          .name = time.name, .kind = TimeColumn::Kind::counter, .start = time.start, .unit = ""};
    } else if (!agrees) {
      options.warn(fmt::format(
          "{}: a variable states {:g} Hz but {} gives {:g} Hz; the first is used, unless you set "
          "--rate",
          file, *stated, name, measured));
    }
  }
  if (spacing.descending) time.step = -time.step;
  const auto times = [&](std::uint64_t first, auto part) { axis->times.read(0, first, part); };
  list_if_uneven({file, axis->length, times}, time);
  info.time_column = std::move(time);
  if (spacing.kind != Spacing::Kind::even) {
    options.warn(fmt::format(
        "{}: {} has uneven steps from sample {} (from 0), but the samples are taken as evenly "
        "spaced; resample it first if that matters",
        file, name, spacing.first_odd));
  }
}

}  // namespace wavebank
