#include <cmath>

#include <nlohmann/json.hpp>

#include "formats/tables/cells/rows.hpp"
#include "formats/tables/detect/settings.hpp"
#include "formats/tables/reading.hpp"
#include "formats/tables/time/time_column.hpp"

namespace wavebank::text_test {
namespace {

std::string table_of(const std::string& heading, const Names& times) {
  std::string text = heading + ",u\n";
  for (const std::string& time : times) text += time + ",7\n";
  return text;
}

template <class Spell>
Names times_by(int count, Spell spell) {
  Names times;
  for (int i = 0; i < count; ++i) times.push_back(spell(i));
  return times;
}

// By way of JSON, as between a transform and its inverse.
std::string restored(const Reading& reading) {
  SignalInfo info = reading.info;
  info.time_column = time_column_from_json(to_json(*info.time_column), "meta.json");
  return written(reading.frames, [&](const File& out) { return write_text(out, info); });
}

TEST_CASE("even times give their rate, and are written again as they were") {
  struct Case {
    std::string heading;
    Names times;
    double rate_hz;
  };
  const std::vector<Case> cases{
      {"time", {"0", "0.1", "0.2", "0.3"}, 10},
      {"t", {"-0.0002", "-0.0001", "0", "0.0001"}, 1e4},
      {"Time [ms]", {"5", "7.5", "10"}, 400},
      {"t_us", {"100000", "200000", "300000"}, 10},
      {"Time (µS)", {"0", "4", "8"}, 250000},
      {"Time (μS)", {"0", "4", "8"}, 250000},
      {"Zeit_µS", {"0", "4", "8"}, 250000},
      {"millis", {"0", "20", "40"}, 50},
      {"timestamp", {"1700000000.01", "1700000000.02", "1700000000.03"}, 100},
      {"time", times_by(2000, [](int i) { return fmt::format("{}", std::round(i / 0.36) / 1000); }),
       360},
      {"index", {"1", "2", "3"}, 0},
      {"when", {"23:59:59.5", "00:00:00.0", "00:00:00.5"}, 2},
      {"when", {"23:00", "24:00", "25:00"}, 1.0 / 3600},
      {"when", {"0:59.990", "1:00.001", "1:00.012"}, 1 / 0.011},
      {"when", {"2024-02-28", "2024-02-29", "2024-03-01"}, 1.0 / 86400},
      {"when", {"2023-12-31T23:59:59.75+01:00", "2024-01-01T00:00:00.00+01:00"}, 4},
      {"when", {"31.12.2023 23:00", "01.01.2024 00:00"}, 1.0 / 3600},
      {"when", {"12/01/2024", "13/01/2024", "14/01/2024"}, 1.0 / 86400},
      {"when", {"1/2/24 11:00 PM", "1/3/24 12:00 AM", "1/3/24 1:00 AM"}, 1.0 / 3600},
      {"when", {"31-Jan-2024", "29-Feb-2024", "31-Mar-2024"}, 12 / (365.25 * 86400)},
      {"DATE", {"20240228", "20240229", "20240301"}, 1.0 / 86400},
      {"TIMESTAMP", {"202312312330", "202401010000", "202401010030"}, 1.0 / 1800},
      {"when", {"1949-11", "1949-12", "1950-01"}, 12 / (365.25 * 86400)},
  };
  for (const auto& [heading, times, rate_hz] : cases) {
    const std::string text = table_of(heading, times);
    INFO(text.substr(0, 100));
    const Reading reading(text);
    CHECK(reading.info.rate_hz.value_or(0) == doctest::Approx(rate_hz).epsilon(1e-14).scale(1e-30));
    CHECK(reading.warnings == "");
    CHECK(restored(reading) == text);
  }
}

TEST_CASE("rounding and jitter in the times do not show in the rate") {
  const auto rate_of = [](const Names& times) {
    const Reading reading(table_of("time", times));
    CHECK(reading.warnings == "");
    return reading.info.rate_hz.value_or(0);
  };
  CHECK(rate_of(times_by(500, [](int i) { return fmt::format("{}", i * 0.1); })) == 10);
  CHECK(rate_of(times_by(5000, [](int i) { return fmt::format("{:.6f}", i / 44100.0); })) == 44100);
  CHECK(rate_of(times_by(5000, [](int i) { return fmt::format("{:.3f}", i / 750.0); })) == 750);
  CHECK(rate_of(times_by(40000, [](int i) { return fmt::format("{:g}", i / 256.0); })) == 256);
  CHECK(rate_of(times_by(600, [](int i) { return fmt::format("{:.7e}", i * 2e-6F - 6e-4F); })) ==
        5e5);
  CHECK(rate_of(times_by(600, [](int i) { return fmt::format("12:00:{:02}", i / 10); })) == 10);
  CHECK(rate_of({"1700000000000", "1700000000020", "1700000000040"}) == 50);
  CHECK(rate_of({"2024-03-31T01:59:59+01:00", "2024-03-31T03:00:00+02:00"}) == 1);
}

TEST_CASE("uneven times are reported by line") {
  const Reading gap(table_of("time", {"0", "0.1", "0.2", "0.7", "0.8", "0.9"}));
  CHECK(gap.info.rate_hz == 10);
  CHECK(has(gap.warnings, "in.csv:5: column 1 (time) has uneven steps"));
  CHECK(has(gap.warnings, "uneven steps"));
  const Reading irregular("dt: 1\n" +
                          table_of("time", {"0", "0.3", "1.2", "1.5", "5", "5.1", "7"}));
  CHECK(!irregular.info.rate_hz);
  CHECK(has(irregular.warnings, "--rate"));
  CHECK(has(Reading(table_of("index", {"1", "2", "3", "5", "6"})).warnings, "in.csv:5:"));
}

TEST_CASE("a counter may wrap around") {
  const Names counts = times_by(40, [](int i) { return std::to_string(i % 16); });
  const Reading named("% Sample Rate = 250 Hz\n" + table_of("Sample Index", counts));
  CHECK(named.info.rate_hz == 250);
  CHECK(named.warnings == "");
  const Reading guessed(table_of("a", counts));
  CHECK(guessed.info.channels == Names{"u"});
  CHECK(has(guessed.warnings, "taken for a counter"));
}

TEST_CASE("year and month in two columns are one time, if they can be") {
  CHECK(restored(Reading("year,month,u\n1958,12,7\n1959,1,7\n1959,2,7\n")) ==
        "year month,u\n1958-12,7\n1959-01,7\n1959-02,7\n");
  CHECK(Reading("year,mm\n1958,812\n1959,9\n").samples == Samples{{812, 9}});
}

TEST_CASE("a doubtful rate is reported unless the rate is given") {
  for (const std::string& text : {table_of("time", {"0", "20", "40"}),
                                  table_of("date", {"01/02/2024", "02/02/2024", "03/02/2024"}),
                                  "# fs=7\n" + table_of("time (s)", {"0", "0.5", "1"})}) {
    CHECK(has(Reading(text).warnings, "--rate"));
    CHECK(Reading(text, {.rate_hz = 50}).warnings == "");
  }
}

TEST_CASE("a unit from another row joins the name of the time") {
  CHECK(restored(Reading("Time,u\nms,V\n0,7\n2,7\n")) == "Time (ms),u\n0,7\n2,7\n");
}

TEST_CASE("a header may state a rate or an interval") {
  CHECK(stated_rate("Sample Rate: 44,100 Hz", no_delimiter, '.') == 44100);
  CHECK(stated_rate("SampleRate,1.25,GSa/s", ',', '.') == 1.25e9);
  CHECK(stated_rate("sampling_frequency [kHz];0,5", ';', ',') == 500);
  CHECK(stated_rate("% gain=2, dt=4e-3", ',', '.') == 250);
  CHECK(stated_rate("Sample rate: 10 ms", ',', '.') == 100);
  CHECK(!stated_rate("Rate: 72 bpm", ',', '.'));
  CHECK(!stated_rate("Interval: 00:10:00", ',', '.'));
  CHECK(!stated_rate("Sample rate: 0", ',', '.'));
}

TEST_CASE("a damaged time column in metadata is refused by key") {
  const Json sound = to_json(*Reading(table_of("t", {"12:00", "12:01"})).info.time_column);
  for (const Json& change : {Json{{"kind", "clock"}}, Json{{"step", "1"}}, Json{{"name", nullptr}},
                             Json{{"decimals", -1}}, Json{{"format", "%H:%"}}}) {
    Json damaged = sound;
    damaged.merge_patch(change);
    CHECK_THROWS_WITH_AS(time_column_from_json(damaged, "meta.json"),
                         doctest::Contains(change.begin().key().c_str()), Error);
  }
}

}  // namespace
}  // namespace wavebank::text_test
