#include <doctest/doctest.h>

#include <numeric>
#include <vector>

#include "plot/axis.hpp"
#include "plot/series.hpp"
#include "plot/svg.hpp"

namespace wavebank::plot {

TEST_CASE("figures are printed as in a paper") {
  CHECK(figure(11025, 3) == "11025");
  CHECK(figure(-0.25, 3) == "−0.25");
  CHECK(figure(0.99996, 3) == "1");
  CHECK(figure(1.5e-7, 3) == "1.5×10⁻⁷");
  CHECK(figure(-0.0, 3) == "0");
}

TEST_CASE("ticks are round, and reach the ends") {
  const std::vector<Tick> ticks = round_ticks({{-0.1, 0.3}, 0, 400}, 64);
  REQUIRE(ticks.size() == 5);
  CHECK(ticks[0].label == "−0.1");
  CHECK(ticks[1].position == doctest::Approx(100));
  CHECK(ticks[4].label == "0.3");
  CHECK(round_ticks({{-1.7e308, 1.7e308}, 0, 400}, 64).size() == 3);
}

TEST_CASE("what XML cannot hold is replaced") {
  CHECK(escaped("a<é>&𝜓") == "a&lt;é&gt;&amp;𝜓");
  CHECK(escaped("\xC3") == "\uFFFD");                      // cut short
  CHECK(escaped("\xC0\xBC") == "\uFFFD\uFFFD");            // overlong
  CHECK(escaped("\xED\xA0\x80") == "\uFFFD\uFFFD\uFFFD");  // a surrogate
  CHECK(escaped("\x1B\xC2\x85") == "\uFFFD\uFFFD\uFFFD");  // control characters
  CHECK(shortened("ééééé", 3) == "éé…");
}

TEST_CASE("a series keeps each column's extremes, in whatever order it is filled") {
  std::vector<double> ramp(1 << 16);
  std::iota(ramp.begin(), ramp.end(), 0);
  Series series(0, 1);
  series.add(7, std::span(ramp).subspan(7, 3000));
  series.add(3007, std::span(ramp).subspan(3007));
  series.add(0, std::span(ramp).first(7));
  const std::vector<Extent> columns = series.columns({{-0.5, 65535.5}, 0, 1}, 64);
  for (std::size_t c = 0; c < columns.size(); ++c) {
    CHECK(columns[c].low == 1024 * c);
    CHECK(columns[c].high == 1024 * c + 1023);
  }
}

}  // namespace wavebank::plot
