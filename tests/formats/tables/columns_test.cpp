// Which columns are the axis, and what the cells of the others mean.
#include <cmath>

#include "formats/tables/reading.hpp"

namespace wavebank::text_test {
namespace {

constexpr double per_day = 1.0 / 86400;
constexpr double per_month = 1 / (30.4375 * 86400);

// Each row is what `leading` gives for its index, and then a sample of 7, 8, 9, 7, ...
template <class Leading>
std::string rows_led_by(int count, Leading leading) {
  std::string text;
  for (int i = 0; i < count; ++i) text += fmt::format("{},{}.5\n", leading(i), 7 + i % 3);
  return text;
}

bool has_rate(const Reading& reading, double rate_hz) {
  return reading.info.rate_hz && std::abs(*reading.info.rate_hz / rate_hz - 1) < 1e-12;
}

TEST_CASE("an axis that falls, or whose steps change slowly, is not a signal and gives no rate") {
  const auto falling = [](int i) { return 4000 - 2 * i; };
  const auto dispersed = [](int i) { return fmt::format("{:.2f}", 1e7 / (1000 + 5 * i)); };
  const auto widening = [](int i) { return fmt::format("{:.3f}", 340 + 0.4 * i + 1e-4 * i * i); };
  for (const std::string& rows :
       {rows_led_by(200, falling), rows_led_by(200, dispersed), rows_led_by(200, widening)}) {
    for (const std::string name : {"Wavenumber", "Raman Shift (cm-1)", "Wavelength (nm)", ""}) {
      INFO(name, rows.substr(0, 30));
      const Reading reading(name.empty() ? rows : fmt::format("{},Absorbance\n{}", name, rows));
      CHECK(reading.samples.size() == 1);
      CHECK(reading.samples[0][0] == 7.5);
      CHECK(!reading.info.rate_hz);
      CHECK(has(reading.warnings, "taken for the axis") == name.empty());
    }
  }
  const std::string spectrum = "Wavenumber,Absorbance\n4000,1\n3998,5\n3996,2\n";
  const Reading reading(spectrum);
  CHECK(reading.warnings == "");
  CHECK(written(reading.frames, [&](const File& out) { return write_text(out, reading.info); }) ==
        spectrum);
}

TEST_CASE("a signal that only starts like an axis stays a signal") {
  const auto slow_wave = [](int i) { return 2 + std::cos(1 + i / 2000.0); };
  CHECK(Reading(rows_led_by(6000, slow_wave)).samples.size() == 2);
  const auto cooling = [](int i) { return 20 + 70 * std::exp(-i / 30.0); };
  CHECK(Reading("T,RH\n" + rows_led_by(100, cooling)).samples.size() == 2);
  CHECK(Reading("a,b\n3,7\n2,9\n1,8\n").samples.size() == 2);
}

TEST_CASE("dates that fall have the rate of their usual step") {
  CHECK(has_rate(
      Reading("Date,u\n2024-01-09,1\n2024-01-08,2\n2024-01-05,3\n2024-01-04,4\n2024-01-03,5\n"),
      per_day));
  const Reading months("Date,u\n2024-03-01,1\n2024-02-01,2\n2024-01-01,3\n");
  CHECK(has_rate(months, per_month));
  CHECK(months.samples == Samples{{1, 2, 3}});
  CHECK(has(months.warnings, "runs backwards"));
}

TEST_CASE("a date may be spread over columns, with names or without") {
  struct Case {
    std::string names, rows;
    double rate_hz;
  };
  const auto month = [](int i) {
    return fmt::format("{},{}", 1958 + (i + 2) / 12, (i + 2) % 12 + 1);
  };
  const auto day_of_year = [](int i) {
    return fmt::format("{},{}", 2021 + (i + 350) / 365, (i + 350) % 365 + 1);
  };
  const std::vector<Case> cases{
      {"year,month", rows_led_by(30, month), per_month},
      {"year,month,day", rows_led_by(30, [&](int i) { return month(i) + ",15"; }), per_month},
      {"year,month,decimal",
       rows_led_by(
           30, [&](int i) { return fmt::format("{},{:.3f}", month(i), 1958 + (i + 2.5) / 12); }),
       per_month},
      {"YEAR,DOY", rows_led_by(30, day_of_year), per_day},
      {"Year,Day,Hour",
       rows_led_by(60, [&](int i) { return fmt::format("{},{}", day_of_year(i / 24), i % 24); }),
       1 / 3600.0},
      {"Month,Day,Year", rows_led_by(20, [](int i) { return fmt::format("1,{},1995", i + 1); }),
       per_day},
      {"Day,Month,Year", rows_led_by(20, [](int i) { return fmt::format("{},1,1995", i + 1); }),
       per_day},
  };
  for (const auto& [names, rows, rate_hz] : cases) {
    for (const bool named : {true, false}) {
      INFO(names, named);
      const Reading reading(named ? fmt::format("{},u\n{}", names, rows) : rows);
      CHECK(reading.samples.size() == 1);
      CHECK(reading.samples[0][0] == 7.5);
      CHECK(has_rate(reading, rate_hz));
      CHECK(has(reading.warnings, "--time-column none") == !named);
    }
  }
  CHECK(has_rate(Reading("YY MM DD hh u\n96 12 31 23 4\n97 01 01 00 5\n"), 1 / 3600.0));
  const std::string packed = "Year,u\n188011,4\n188012,5\n188101,3\n";
  const Reading months(packed);
  CHECK(has_rate(months, per_month));
  CHECK(written(months.frames, [&](const File& out) { return write_text(out, months.info); }) ==
        packed);
  // Years that do not repeat need no month, so the small numbers after them are a signal.
  const auto yearly = [](int i) { return fmt::format("{},{}", 1950 + i, 1 + i * 5 % 12); };
  CHECK(Reading(rows_led_by(30, yearly)).samples.size() == 2);
}

TEST_CASE("a mistyped first cell does not become the name") {
  for (const std::string cell : {"O.5", "l.25", "-O.5", "o.5", "1O"}) {
    check_refusal(cell + "\n1.5\n2.5\n", "in.csv:1: column 1 holds '" + cell);
  }
  check_refusal("O.5,3\n1.5,7\n0.5,2\n", "in.csv:1: column 1");
  for (const std::string cell : {"O12", "x0.5"}) {
    CHECK(has(Reading(cell + "\n1.5\n2.5\n").warnings, "taken for part of the header"));
  }
  for (const std::string name : {"O1", "I", "PM2.5"}) {
    const Reading reading(name + "\n1.5\n2.5\n");
    CHECK(reading.info.channels == Names{name});
    CHECK(reading.warnings == "");
  }
}

TEST_CASE("suffixes are multiplied out where they are mixed, or the column is a count") {
  const Reading mixed("u\n812.4K\n3.1M\n2B\n950\n");
  CHECK(mixed.samples == Samples{{812400, 3100000, 2e9, 950}});
  CHECK(mixed.warnings == "");
  CHECK(Reading("Vol.\n130.63K\n0.34K\n").samples == Samples{{130630, 340}});
  CHECK(Reading("a;Vol.\n7,5;130,63K\n2,5;1.000,5K\n").samples[1] ==
        std::vector{130630.0, 1000500.0});
  CHECK(Reading("Change %\n0.09%\n-1.5%\n").samples == Samples{{0.09, -1.5}});

  const Reading kelvin("temp\n293.15K\n294K\n");
  CHECK(kelvin.samples == Samples{{293.15, 294}});
  CHECK(has(kelvin.warnings, "'293.15K' in column 1 (temp) is read as 293.15"));
  CHECK(Reading("temp\n293.15 K\n294 K\n").warnings == "");
  check_refusal("u\n1\n2\n3K\n4\n", "in.csv:4: column 1");

  std::string late = "u\n";
  for (int i = 0; i < 1500; ++i) late += "2K\n";
  CHECK(Reading(late + "1M\n").samples[0][0] == 2000);
}

TEST_CASE("marks and declared values are missing samples") {
  for (const std::string mark : {"MM", "***", "****", "-", "M", "-99.990"}) {
    const std::string text = fmt::format("t u\n0 {0}\n1 5\n2 {0}\n3 {0}\n", mark);
    ReadOptions options{.missing_values = {"M", "-99.99"}};
    check_refusal(text, "in.csv:2: column 2 (u) holds '" + mark, options);
    options.missing = Missing::zero;
    const auto samples = Reading(text, options).samples.at(0);
    CHECK((std::isnan(samples[0]) && samples[1] == 5 && std::isnan(samples[3])));
  }
  // The time passes through the value unharmed.
  CHECK(Reading("t,u\n0,4\n1,5\n", {.missing_values = {"0"}}).samples == Samples{{4, 5}});

  const Reading buoy("t a b\n0 MM 4\n1 MM 5\n", {.missing = Missing::interpolate});
  CHECK(buoy.info.channels == Names{"b"});
  CHECK(has(buoy.warnings, "column 2 (a) has only missing values"));
}

}  // namespace
}  // namespace wavebank::text_test
