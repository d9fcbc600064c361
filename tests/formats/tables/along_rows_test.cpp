// Tables whose samples run along the rows.
#include <algorithm>
#include <cmath>
#include <utility>

#include "formats/tables/reading.hpp"

namespace wavebank::text_test {
namespace {

const ReadOptions transposing{.table = {.transpose = true}};
const ReadOptions flattening{.table = {.flatten = true}};

std::string rewritten_with_zeros(const std::string& text, const ReadOptions& options,
                                 const RewriteStyle& style = {}) {
  Reading reading(text, options);
  for (auto& channel : reading.frames) std::ranges::fill(channel, 0);
  return written(reading.frames,
                 [&](const File& out) { return reading.reader->rewriter(out, style); });
}

TEST_CASE("with --transpose each row is a signal") {
  const Samples samples{{5, 3, 4.5}, {1, 9, 2}};
  for (const auto& [text, names] : std::vector<std::pair<std::string, Names>>{
           {"5,3,4.5\n1,9,2\n", {"ch1", "ch2"}},
           {"a 5 3 4.5\n\n# note\nb 1 9 2\n", {"a", "b"}},
           {"5;3;4,5;rock\n1;9;2;mine\n", {"rock", "mine"}},
           {"name,code,V1,V2,V3\na,x,5,3,4.5\nb,y,1,9,2\n", {"a", "b"}},
           {",0,1,2\n0,5,3,4.5\n1,1,9,2\n", {"0", "1"}},
           {",0,1,2\na,5,3,4.5\nb,1,9,2\n", {"a", "b"}},
           {"2024-01-01,5,3,4.5\n2024-01-02,1,9,2\n", {"2024-01-01", "2024-01-02"}},
           {"Wavelength,400,402,404\na,5,3,4.5\nb,1,9,2\n", {"a", "b"}},
       }) {
    INFO(text);
    const Reading reading(text, transposing);
    CHECK(reading.samples == samples);
    CHECK(reading.info.channels == names);
    CHECK(!reading.info.rate_hz);
    CHECK(reading.warnings == "");
  }
  CHECK(Reading("1,2,3,4\n5,6,7,8\n", transposing).samples == Samples{{1, 2, 3, 4}, {5, 6, 7, 8}});
  CHECK(Reading("a,1,2,3\nb,5,6,7\n", transposing).samples.size() == 2);
}

TEST_CASE("a row of a transposed table may be its axis") {
  CHECK(Reading("time,0,0.5,1\nu,5,3,4\n", transposing).info.rate_hz == 2);
  CHECK(Reading("site,2024-01-01,2024-01-02\na,5,3\nb,1,9\n", transposing).info.rate_hz ==
        1 / 86400.0);
  const Reading sites("site,Lat,2024-01-01,2024-01-02\na,48.5,5,3\nb,51.5,1,9\n", transposing);
  CHECK(sites.samples == Samples{{5, 3}, {1, 9}});
  CHECK(has(sites.warnings, "column 2 is headed 'Lat'"));
  const Reading chosen("5,3,4\n0,0.25,0.5\n", {.table = {.time_column = "2", .transpose = true}});
  CHECK(chosen.info.rate_hz == 4);
  CHECK(chosen.samples == Samples{{5, 3, 4}});
}

TEST_CASE("rows are named by --names-column, and picked by --columns") {
  const std::string classes = "2 .5 .1 .7 .2 .9\n1 .3 .8 .4 .6 .1\n2 .9 .2 .5 .3 .7\n";
  const Reading plain(classes, transposing);
  CHECK(plain.samples[0][0] == 2);
  CHECK(has(plain.warnings, "--names-column 1"));
  ReadOptions options{.table = {.transpose = true, .names_column = "1"}};
  CHECK(Reading(classes, options).info.channels == Names{"2", "1", "2"});
  options.columns = {"3"};
  CHECK(Reading(classes, options).samples == Samples{{.9, .2, .5, .3, .7}});
  options = {.columns = {"b"}, .table = {.transpose = true, .names_column = "label"}};
  CHECK(Reading("u,v,label\n5,3,a\n1,9,b\n", options).samples == Samples{{1, 9}});
  options.columns = {"c"};
  check_refusal("u,v,label\n5,3,a\n1,9,b\n", "has no row 'c'", options);
}

TEST_CASE("faults in a transposed table are found by their own line and column") {
  check_refusal("5,3,4\n1,x,2\n7,8,6\n", "in.csv:2: column 2 holds 'x'", transposing);
  check_refusal("a,5,3\nb,1,9,2\nc,7,8,6\n", "in.csv:1: the row has 2 samples", transposing);
  CHECK(has(Reading("a,5,3\nb,1,9\nTotal,6,12\n", transposing).warnings, "in.csv:3: 'Total'"));
  const Reading filled("5,3\n1,9,2\n", {.missing = Missing::zero, .table = {.transpose = true}});
  CHECK(std::isnan(filled.samples[0][2]));
}

TEST_CASE("rows too long to hold are transposed and flattened whole") {
  std::string row;
  for (int i = 0; i < 40000; ++i) row += fmt::format(",{}", i % 7);
  const std::string text = "a" + row + "\nb" + row + "\n";
  const Reading reading(text, transposing);
  CHECK(reading.info.channels == Names{"a", "b"});
  CHECK(reading.info.length == 40000);
  CHECK(reading.samples[1].back() == 39999 % 7);
  CHECK(Reading(text, flattening).info.length == 80000);
  CHECK(written(reading.frames,
                [&](const File& out) { return reading.reader->rewriter(out, {}); }) == text);
}

TEST_CASE("with --flatten the cells are one signal, without the axis") {
  for (const char* text : {"1 2 3\n4 5 6\n7 8 9\n10\n", "1,2\n3,4,5,6,7\n\n8,9,10,,\n",
                           "year,a,b,c\n2001,1,2,3\n2002,4,5,6\n2003,7,8,9\n2004,10,,\n",
                           "2001 1 2 3\n2002 4 5 6\n2003 7 8 9\n2004 10\n"}) {
    INFO(text);
    CHECK(Reading(text, flattening).samples == Samples{{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}});
  }
  CHECK(Reading("date,am,pm\n2024-01-01,5,3\n2024-01-02,4,9\n", flattening).info.rate_hz ==
        2 / 86400.0);
  check_refusal("year,a,b\n2001,1,2\n2002,4\n2003,7,8\n", "in.csv:3: column 3 (b) is empty",
                flattening);
}

TEST_CASE("months across the top flatten to a monthly signal, without annual means") {
  const std::string months = " 1 2 3 4 5 6 7 8 9 10 11 12";
  const std::string rows = "1950" + months + "\n1951" + months + "\n1952" + months + "\n";
  const std::string means =
      "1950" + months + " 6.5\n1951" + months + " 6.5\n1952" + months + " ***\n";
  const std::string names = "Year Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec";
  const std::vector<std::string> texts{names + "\n" + rows, names + " J-D\n" + means, rows, means,
                                       " 1950 1952\n" + rows + " -99.9\n Index 3.4, see 2 notes\n"};
  for (const std::string& text : texts) {
    INFO(text);
    const Reading reading(text, flattening);
    CHECK(reading.info.length == 36);
    CHECK(*reading.info.rate_hz * 30.4375 * 86400 == doctest::Approx(1).epsilon(1e-14));
    const std::string out =
        written(reading.frames, [&](const File& file) { return write_text(file, reading.info); });
    CHECK(out.starts_with("date,value\n1950-01,1\n1950-02,2\n"));
    CHECK(out.ends_with("1952-12,12\n"));
    CHECK(has(Reading(text, {.missing = Missing::zero}).warnings, "--flatten"));
  }
}

TEST_CASE("a record that declares its length is one signal, and must be whole") {
  const std::string values =
      "  .1000E-01 -.2000E-01  .3000E-01\n -.4000E-01-.5000E-01  .6000E-01\n";
  const std::string title = "STRONG MOTION RECORD\nSomewhere, 10/15/1979, Array #12, 140\n";
  for (const std::string declared :
       {"NPTS=  7, DT=   .0050 SEC,\n", "   7   0.00500   NPTS, DT\n"}) {
    const std::string start = std::string(title).append(declared).append(values);
    for (const char* last : {"  .7000E-01\n", "  .7000E-01  .0000E+00  .0000E+00\n"}) {
      const Reading reading(start + last);
      CHECK(reading.samples == Samples{{.01, -.02, .03, -.04, -.05, .06, .07}});
      CHECK(reading.info.rate_hz == 200);
      CHECK(reading.warnings == "");
    }
    check_refusal(start, "declares 7 samples but holds 6");
    check_refusal(start + values, "declares 7 samples but holds 12");
    CHECK(Reading(start, flattening).info.length == 6);
  }
  CHECK(Reading("# NPTS=3\n5 1 7\n3 9 2\n4 6 8\n").samples.size() == 3);
}

TEST_CASE("the rewriter keeps samples along the rows where they were") {
  CHECK(rewritten_with_zeros("time,0,1,2\na,5,3,4\n# c\nb,1,9,2\n", transposing) ==
        "time,0,1,2\na,0,0,0\n# c\nb,0,0,0\n");
  const ReadOptions second{.columns = {"b"}, .table = {.transpose = true}};
  CHECK(rewritten_with_zeros("a,5,3,4\nb,1,9,2\n", second) == "b,0,0,0\n");
  CHECK(rewritten_with_zeros("a,5,3,4\nb,1,9,2\n", second, {.keep_columns = true}) ==
        "a,5,3,4\nb,0,0,0\n");
  CHECK(rewritten_with_zeros("year,a,b\n2001,1,2\n2002,4\n2003,7,\n\nEnd of data\n",
                             {.missing = Missing::zero, .table = {.flatten = true}}) ==
        "year,a,b\n2001,0,0\n2002,0,0\n2003,0,\n\nEnd of data\n");
  CHECK(rewritten_with_zeros("NPTS=5, DT=.01\n .1 .2-.3\n .4 .5\n", {}) ==
        "NPTS=5, DT=.01\n 0 0 0\n 0 0\n");
}

}  // namespace
}  // namespace wavebank::text_test
