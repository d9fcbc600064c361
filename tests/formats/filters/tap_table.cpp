#include "formats/filters/tap_table.hpp"

#include <doctest/doctest.h>

#include <string>
#include <vector>

#include "formats/filters/load.hpp"

namespace wavebank {
namespace {

using TapColumns = std::vector<Filter>;

TapColumns tap_columns_of(const std::string& text) {
  return read_tap_table(text, "f", [](const std::string&) {}).analysis;
}

}  // namespace

TEST_CASE("taps are read as papers, MATLAB, NumPy and spreadsheets print them") {
  const TapColumns expected{{0.25, 0.5, 0.125}, {-0.25, 0.5, -0.75}};
  for (const char* text : {
           "0.25 -0.25\n0.5 0.5\n0.125 -0.75",
           ">> af\n\naf =\n\n  0.2500  -0.2500\n  0.5000   0.5000\n  0.1250  -0.7500\n\n>>",
           "ans =\n 1.0e+02 *\n 0.0025 -0.0025\n 0.005 0.005\n 0.00125 -0.0075\n",
           "af{1} =\n Column 1\n .25\n .5\n .125\n Column 2\n -.25\n .5\n -.75\n",
           "af = [0.25, -0.25; ... % the ends\n 0.5 0.5\n 1/8 -3/4];",
           "h0 = [0.25 0.5 0.125]';\nh1 = [-0.25 0.5 -0.75]';\nN = 3",
           "Table 2.6: K = 2\nn h0 h1\n0 .25 \u22120.25\n1 +.5 .5\n2 .125 \u2013 0.75",
           "0 & $0.25$ & $-0.25$ \\\\\n1 & 0.5 & 0.5 \\\\\n2 & 0.125 & -0.75 \\\\",
           "\"lo\",\"hi\"\r\n\"0.25\",\"-0.25\"\r\n5e-1,5D-1\r\n\r\n0.125,-0.75,\r\n",
           "sep=;\nlo;hi\n0,25;-0,25\n0,5;0,5\n0,125;-0,75\n",
           "[[ 0.25  -0.25 ]\n [ 0.5    0.5  ]\n [ 0.125 -0.75 ]]",
           "[[0.25, 0.5,\n 0.125], [-0.25, 0.5, -0.75]]",
       }) {
    CAPTURE(text);
    CHECK(tap_columns_of(text) == expected);
  }
}

TEST_CASE("one row or one list of taps is one filter") {
  for (const char* text :
       {"1 2 3 5 8", "1,2,3,5,8", "h = [1, 2,\n 3, 5,\n 8]", "[1. 2. 3.\n 5. 8.]",
        "h =\n Columns 1 through 3\n 1 2 3\n Columns 4 and 5:\n 5 8",
        "h(0) = 1\nh(1) = 2\nh(2) = 3\nh[3] = 5\nh[4] = 8", "1,\n2,\n3,\n5,\n8"}) {
    CAPTURE(text);
    CHECK(tap_columns_of(text) == TapColumns{{1, 2, 3, 5, 8}});
  }
}

TEST_CASE("a short column of taps is found by its separators or by its place") {
  const TapColumns expected{{0, 7}, {4, 6, 8}};
  CHECK(tap_columns_of("\t4\n7\t6\n\t8") == expected);
  CHECK(tap_columns_of(",4\n7,6\n,8") == expected);
  CHECK(tap_columns_of("       4.0\n7.0    6.0\n       8.0") == expected);
}

TEST_CASE("taps under the name of a synthesis side are synthesis filters") {
  const auto text = "af =\n 0.5 -0.5\n 0.5 0.5\nsf =\n 1 1\n 1 -1\n";
  const FilterFile file = read_filter_file(Input::from_bytes(text, "f"), [](const std::string&) {});
  CHECK(file.set.banks[0] == Bank({{0.5, 0.5}, {-0.5, 0.5}}, {{1, 1}, {1, -1}}));
}

TEST_CASE("no tap of plain text is dropped in silence") {
  const auto check = [](const std::string& text, const char* message) {
    CHECK_THROWS_WITH_AS(tap_columns_of(text), doctest::Contains(message), Error);
  };
  check("O.5\n0.5\n", "f:1: 'O.5' is not a finite number");
  check("NaN\n0.5\n", "f:1: 'NaN'");
  check("db2 0.483\n0.837\n", "f:1: 'db2'");
  check("#N/A\n0.5\n", "f:1: '#N/A'");
  check("n/a 0.5\n0.5 0.5\n", "f:1: 'n/a'");
  check("0.5\n0.5 x\n", "f:2: 'x'");
  check("h = [1 1]/sqrt(2)", "'/sqrt(2)'");
  check("h = [1 1", "not closed");
  check("1,5\n,2\n3,4\n", "f:2: column 1 has no tap here");
  check("lowpass\n", "holds no taps");
  check(std::string("RIFF\0", 5), "is not text");
}

}  // namespace wavebank
