#include <cmath>

#include "formats/tables/reading.hpp"

namespace wavebank::text_test {
namespace {

struct Ordinary {
  std::string text;
  Names names;
  double rate_hz = 0;  // 0 for none
};

void check_ordinary(const std::vector<Ordinary>& files, const Samples& samples) {
  for (const Ordinary& file : files) {
    INFO(file.text);
    std::optional<Reading> reading;
    CHECK_NOTHROW(reading.emplace(file.text));
    if (!reading) continue;
    CHECK(reading->samples == samples);
    CHECK(reading->info.channels == file.names);
    CHECK(reading->info.rate_hz.value_or(0) == file.rate_hz);
    CHECK(reading->warnings == "");
  }
}

TEST_CASE("one signal reads the same, and silently, however it is laid out") {
  check_ordinary(
      {
          {"1.5\n-2\n0.25\n", {"value"}},
          {"1.5\r-2\r0.25", {"value"}},
          {"1.5\r\r\n-2\r\r\n0.25\r\r\n\x1A", {"value"}},
          {"1.5\n\n-2\n\n0.25\n\n", {"value"}},
          {"1.5,-2,0.25", {"value"}},
          {"ecg;1,5;-2;0,25;\n", {"ecg"}},
          {"   1.5000000e+00  -2.0000000e+00   2.5000000e-01\n", {"value"}},
          {"+1.5D0\n−2\n0.250-000\n", {"value"}},
          {"\xEF\xBB\xBFmV\n1,5\n-2\n0,25\n", {"mV"}},
          {"Temp \xB0\x43,\n1.5,\n-2,\n0.25,\n", {"Temp °C"}},
          {"Run of 3 May\n\nload\n(kN)\n1.5\n# pause\n-2\n0.25\n\nEnd of data\n", {"load"}},
          {"# Created by Octave\n# name: x\n# rows: 3\n# columns: 1\n 1.5\n -2\n 0.25\n\n\n",
           {"value"}},
          {"Name,Bob\nAge,31\n\n1.5\n-2\n0.25\n", {"value"}},
          {"# ecg\n1.5\n-2\n0.25\n", {"ecg"}},
          {"# fs = 360\n1.5\n-2\n0.25\n", {"value"}, 360},
          {"# heart rate: 60\n# baud rate 9600\n1.5\n-2\n0.25\n", {"value"}},
          {"Sampling rate,2.5 kHz\nu\n1.5\n-2\n0.25\n", {"u"}, 2500},
          {"a.txt   1 channel (mono)\nSample Rate: 44100 Hz. Sample values on linear scale.\n"
           "Length processed: 3 samples 0.00007 seconds.\n\n\n1.5\n-2\n0.25\n",
           {"value"},
           44100},
          {"; Sample Rate 8000\n; Channels 1\n 1.5\n -2\n 0.25\n", {"value"}, 8000},
          {"time\tV(out)\n0.0e+000\t1.5\n1.0e-003\t-2\n2.0e-003\t0.25\n", {"V(out)"}, 1000},
          {"Record Length,2.5e+03,,-0.002,1.5,\nSample Interval,1e-03,,-0.001,-2,\n"
           "Source,CH1,,0.000,0.25,\n",
           {"value"},
           1000},
          {"\"Record Length\",3,\"Points\",-0.002,1.5\n\"Sample Interval\",1e-03,s,-0.001,-2\n"
           ",,,0.000,0.25\n",
           {"value"},
           1000},
          {"Model,MSO\nGain,10\nSample "
           "Interval,4e-09\nLabel,\nTIME,CH1\n0,1.5\n4e-9,-2\n8e-9,0.25\n",
           {"CH1"},
           2.5e8},
          {"Record Length,Analog:3\nSample Interval,CH1:0.001\nSource,CH1\nSecond,Value\n"
           "0,1.5\n0.001,-2\n0.002,0.25\n",
           {"CH1"},
           1000},
          {"SCOPE,123,Waveform\nSegments,1,SegmentSize,3\nSegment,TrigTime,TimeSinceSegment1\n"
           "#1,01-Jan-2020 12:00:00,0\nTime,Ampl\n-1e-6,1.5\n0,-2\n1e-6,0.25\n",
           {"Ampl"},
           1e6},
          {"Time;Channel A\n(ms);(V)\n\n0,00;1,5\n0,50;-2\n1,00;0,25\n", {"Channel A"}, 2000},
          {"X,CH1,Start,Increment,\nSequence,Volt,-3e-07,5e-10\n0,1.5,\n1,-2,\n2,0.25,\n",
           {"CH1"},
           2e9},
          {"x-axis,1\nsecond,Volt\n-1E-06,+1.5\n+0E+00,-2\n+1E-06,+250E-03\n", {"1"}, 1e6},
          {"Samples\t3\t\nX0\t0\t\nDelta_X\t0.004\t\n***End***\nX_Value\tF\tComment\n\t1.5\n\t-"
           "2\n\t0.25\n",
           {"F"},
           250},
          {"'Elapsed "
           "time','II'\n'hh:mm:ss.mmm','mV'\n'0:00.000',1.5\n'0:00.004',-2\n'0:00.008',0.25\n",
           {"II"},
           250},
          {"12:00:00.100 -> 1.5\n12:00:00.200 -> -2\n12:00:00.300 -> 0.25\n", {"value"}, 10},
          {"Starting up...\ntemp:1.5\ntemp:-2\ntemp:0.25\n", {"temp"}},
          {"t,u\n0 ms,1.5 V\n2 ms,-2 V\n4 ms,0.25 V\n", {"u"}, 500},
          {",0\n0,1.5\n1,-2\n2,0.25\n", {"0"}},
          {"\"\",\"x\"\n\"1\",1.5\n\"2\",-2\n\"3\",0.25\n", {"x"}},
          {"\"x\"\n\"1\" 1.5\n\"2\" -2\n\"3\" 0.25\n", {"x"}},
          {"Date,Time,level\n31/12/2023,23:59:58,1.5\n31/12/2023,23:59:59,-2\n01/01/"
           "2024,00:00:00,0.25\n",
           {"level"},
           1},
          {"Sample,Time (s),u,note\n1,0,1.5,\"a, b\"\n2,0.5,-2,\"two\nlines\"\n3,1,0.25,5\" nail\n",
           {"u"},
           2},
          {"u,time\n1.5,0\n-2,0.1\n0.25,0.2\n", {"u"}, 10},
          {"index,u,time\n1,1.5,0\n2,-2,0.1\n3,0.25,0.2\n", {"u"}, 10},
          {"t,u,Timestamp\n0,1.5,1700000000\n1,-2,1700000001\n2,0.25,1700000002\n", {"u"}, 1},
          {"in s,C1 in V\n0,1.5\n1E-03,-2\n2E-03,0.25\n", {"C1 in V"}, 1000},
          {"#timebase=2(ns)\n,#voltbase=1(uV)\n#fs=2\n0,1.5\n0.5,-2\n1,0.25\n", {"value"}, 2},
          {"% Table,Table 1\n% Time (s),\"T (K), Point: 1\"\n0,1.5\n1,-2\n2,0.25\n",
           {"T (K), Point: 1"},
           1},
          {"Sample Rate,512 hertz\n\nLead,Lead I\nUnit,µV\n\n1.5\n-2\n0.25\n", {"value"}, 512},
          {"Messrate,512 Hertz\n\nEinheit,µV\n\n1,5\n-2,0\n0,25\n", {"value"}, 512},
          {"\"Plot Title: 12\"\n\"#\",\"Date Time, GMT-05:00\",\"T\"\n1,03/25/21 11:59:59 AM,1.5\n"
           "2,03/25/21 12:00:00 PM,-2\n3,03/25/21 12:00:01 PM,0.25\n",
           {"T"},
           1},
          {"agency\tsite_no\tdatetime\tflow\nGS\t0164\t2021-03-12 00:00:00\t1.5\n"
           "GS\t0164\t2021-03-12 00:00:01\t-2\nGS\t0164\t2021-03-12 00:00:02\t0.25\n",
           {"flow"},
           1},
          {",u\n0 days 23:59:59,1.5\n1 days 00:00:00,-2\n1 days 00:00:01,0.25\n", {"u"}, 1},
          {"Samples\t2\nX0\t0\nX_Value\tF\n0\t1.5\n0.5\t-2\n\t\nSamples\t1\nX0\t1\nX_"
           "Value\tF\n1\t0.25\n",
           {"F"},
           2},
          {"site,u\nA,1.5\nB,-2\nC,0.25\n", {"u"}},
      },
      {{1.5, -2, 0.25}});
}

TEST_CASE("two signals read the same, and silently, however they are laid out") {
  check_ordinary(
      {
          {"3,1000.5\n-1,2\n2,0\n", {"ch1", "ch2"}},
          {"3 , 1000.5\n-1 , 2\n2 , 0\n", {"ch1", "ch2"}},
          {"3 1000,5\n-1 2\n2 0\n", {"ch1", "ch2"}},
          {"a|b\n3|1000.5\n-1|2\n2|0\n", {"a", "b"}},
          {"sep=;\na;b\n3;1.000,5\n-1;2\n2;0\n", {"a", "b"}},
          {"a;b\n3;1\u00A0000,5\n-1;2\n2;0\n;\n;\n", {"a", "b"}},
          {"a,b\n3,\"1,000.5\"\n-1,2\n2,0\n", {"a", "b"}},
          {"a,b\n3,\"1000,5\"\n-1,2\n2,0\n", {"a", "b"}},
          {"\"a\",\"b \"\"c\"\"\"\n\"3\",\"1000.5\"\n\"-1\",\"2\"\n\"2\",\"0\"\n",
           {"a", "b \"c\""}},
          {"# a b\n3 1000.5\n-1 2\n2 0\n", {"a", "b"}},
          {"# a,b\n3 1000.5\n-1 2\n2 0\n", {"a", "b"}},
          {"\"TraceName\",\"a\",\"b\"\n\"Size\",3,3\n\"Time\",\"10:15:22\",\"10:15:22\"\n\n"
           ",3,1000.5\n,-1,2\n,2,0\n",
           {"a", "b"}},
          {"Interval=\t0.5 s\nChannelTitle=\ta\tb\nRange=\t10 V\t2 V\nUnitName=\tmV\tV\n"
           "0\t3\t1000.5\n0.5\t-1\t2\n1\t2\t0\n",
           {"a", "b"},
           2},
          {"x.acq\n500 msec/sample\n2 channels\nmin,a,b,\n,5000,5000,\n0,3.0,1000.5,\n"
           "0.008333,-1.0,2.0,\n0.016667,2.0,0.0,\n",
           {"a", "b"},
           2},
          {"Price,a,b\nTicker,X,X\nDate,,\n2021-03-01,3,1000.5\n2021-03-02,-1,2\n2021-03-03,2,0\n",
           {"a", "b"},
           1.0 / 86400},
          {"#YY MM DD hh a b\n#yr mo dy hr m/s m\n2020 12 31 23 3 1000.5\n2021 1 1 0 -1 2\n"
           "2021 1 1 1 2 0\n",
           {"a", "b"},
           1.0 / 3600},
          {"12:00:00.100 -> 3,1000.5\n12:00:00.200 -> -1,2\n12:00:00.300 -> 2,0\n",
           {"ch1", "ch2"},
           10},
          {"2 "
           "channels\nsec\ta\tb\t\n\t5000\t5000\t\n0\t3.0\t1000.5\t\n0.5\t-1.0\t2.0\t\n1\t2.0\t0."
           "0\t\n",
           {"a", "b"},
           2},
          {"# gain 2, offset: none\n3,1000.5\n-1,2\n2,0\n", {"ch1", "ch2"}},
          {"Run,first\nx,y\n3,1000.5\n-1,2\n2,0\n", {"x", "y"}},
          {"T,RH\n3,1000.5\n-1,2\n2,0\n", {"T", "RH"}},
          {"T_min,T_max\n3,1000.5\n-1,2\n2,0\n", {"T_min", "T_max"}},
          {"x,y\n3,1000.5\n-1,2\n2,0\n", {"x", "y"}},
          {"#,a,b\n1,3,1000.5\n2,-1,2\n3,2,0\n", {"a", "b"}},
          {"Time (s) a (V) b (V)\n0 3 1000.5\n0.5 -1 2\n1 2 0\n", {"a (V)", "b (V)"}, 2},
          {"time   left arm   right arm\n0 3 1000.5\n0.5 -1 2\n1 2 0\n",
           {"left arm", "right arm"},
           2},
          {"Report,,\n,,\nt,a,b\ns,V,-\n0,3,1000.5\n\n1,-1,2\n2,2,0\n", {"a", "b"}, 1},
          {"time,a,time,b\n0,3,0,1000.5\n0.1,-1,0.1,2\n0.2,2,0.2,0\n", {"a", "b"}, 10},
          {"time,a,b\n0,3,1000.5,,Operator,Ann\n0.1,-1,2,,Gain,10\n0.2,2,0\n", {"a", "b"}, 10},
          {"\"TOA5\",\"site\",\"CR1000\",\"1234\",\"Std.32\",\"CPU:a.CR1\",\"5678\",\"Table1\"\n"
           "\"TIMESTAMP\",\"RECORD\",\"Batt\",\"Flux\"\n\"TS\",\"RN\",\"Volts\",\"W/m2\"\n"
           "\"\",\"\",\"Min\",\"Avg\"\n\"2020-01-01 00:00:00\",7,3,1000.5\n"
           "\"2020-01-01 00:00:10\",8,-1,2\n\"2020-01-01 00:00:20\",9,2,0\n",
           {"Batt", "Flux"},
           0.1},
      },
      {{3, -1, 2}, {1000.5, 2, 0}});
}

TEST_CASE("a bad cell is an error with line and column, in the first and last rows too") {
  check_refusal("t,u\n0,1\n1,abc\n2,3\n", "in.csv:3: column 2 (u) holds 'abc', not a number");
  check_refusal("t,u\n0,abc\n1,2\n2,3\n", "in.csv:2: column 2 (u)");
  check_refusal("t,u\nabc,1\n1,2\n2,3\n", "in.csv:2: column 1 (t)");
  check_refusal("t,u\n0,1\n1,2\n2,abc\n", "in.csv:4: column 2 (u)");
  check_refusal("t,u\n0,1\n1,2\nabc,3\n", "in.csv:4: column 1 (t)");
  check_refusal("t,u\n0,1\n1,2\n2\n", "in.csv:4: column 2 (u) is empty");
  check_refusal("t,u\n0,1\n1,2,5\n2,3\n", "in.csv:3: column 3 holds '5'");
  check_refusal("t,u\n0,1\nt,w\n1,2\n2,3\n", "in.csv:3: column 1");
  check_refusal("a,b\nx,1.5\n4,2\n2,3\n", "in.csv:2: column 1 (a)");
  check_refusal("t,u\n0,1\n\nsensor lost\n1,2\n2,3\n", "in.csv:4: column 1");
  check_refusal("t,u\n2020-01-01,1\n2020-02-30,2\n2020-03-01,3\n", "in.csv:3: column 1 (t)");
  check_refusal("5,abc\n1,2\n7,3.5\n", "in.csv:1: column 2");
  check_refusal("1.2.3\n1\n2\n", "in.csv:1: column 1");
  check_refusal("value\nabc\n1\n2\n", "in.csv:2: column 1");
  check_refusal("value\nabout 1.5\n1\n2\n", "in.csv:2: column 1");
  check_refusal("１．５\n1\n2\n", "in.csv:1: column 1");
  check_refusal("1\n2\n******\n", "in.csv:3: column 1");
  check_refusal("1\n2\nsensor lost\n", "in.csv:3: column 1");
  check_refusal("1\n2\nabc\n", "in.csv:3: column 1");
  check_refusal("1\n#DIV/0!\n2\n", "in.csv:2: column 1");
  check_refusal("1.5\n2.5 3\n3.5\n4.5\n", "in.csv:2: column 1");
  check_refusal("[1.5, 2, 3]\n", "in.csv:1: column 3");
  check_refusal("1,2,x,4\n", "in.csv:1: column 3");
  check_refusal("a;b\n1,5;2,5\n1.5;3,5\n", "--decimal point");
  for (const std::string cell : {"NaN", "NA", "#N/A", "#N/D", "-inf", "1e999", "\"\""}) {
    check_refusal("u\n1\n" + cell + "\n2\n", "in.csv:3: column 1 (u)");
    check_refusal("u\n" + cell + "\n1\n2\n", "--missing");
  }
}

TEST_CASE("what is no table, or past a limit, is refused by name") {
  check_refusal("", "is empty");
  check_refusal("time,value\n", "no rows of numbers");
  check_refusal(std::string("\x01\x02\x03\x04\x05 1,2\n"), "is not text");
  check_refusal("a,b\n1,2\n3," + std::string(70000, 'x') + "\n", "64 KiB");
  check_refusal("1\n2\n", "--skip-rows", {.table = {.skip_rows = 5}});
  for (const int channels : {16385, 40000}) {
    std::string row = "0.5";
    for (int c = 1; c < channels; ++c) row += ",0.5";
    check_refusal(row.append("\n") + row, "16384 channels");
  }
}

TEST_CASE("a guess that could be wrong names the flag that overrides it") {
  const auto warned = [](const char* text, const char* part, const Samples& samples) {
    const Reading reading(text);
    CHECK_MESSAGE(has(reading.warnings, part), text, " gave: ", reading.warnings);
    CHECK_MESSAGE(reading.samples == samples, text);
  };
  warned("0,5.5\n0.1,3\n0.2,4\n", "--time-column none", {{5.5, 3, 4}});
  warned("1,5\n7,25\n3,5\n", "--decimal comma", {{1, 7, 3}, {5, 25, 5}});
  warned("a;b\n5;1.700\n2;7\n", "--decimal comma", {{5, 2}, {1.7, 7}});
  warned("time,u\n2,5\n1,3\n0,4\n", "runs backwards", {{5, 3, 4}});
  warned("1,5\n7\n3,5\n", "--delimiter", {{1.5, 7, 3.5}});
  warned("a,b\n5,\"1,234\"\n2,7\n", "--decimal comma", {{5, 2}, {1234, 7}});
  warned("u\n1\n\n2\n3\n", "in.csv:3: blank rows", {{1, 2, 3}});
  warned("t,u\n0,1\n1,2\nTotal,3\n", "in.csv:4: 'Total,3'", {{1, 2}});
  warned("abc,1.5\n4,2.5\n3,0.5\n", "--skip-rows 1", {{4, 3}, {2.5, 0.5}});
  warned("0,1\n5.5,0.5\n2.5,1.5\n", "--skip-rows 1", {{0, 5.5, 2.5}, {1, 0.5, 1.5}});
  warned("360\n0.5\n-1.5\n", "--skip-rows 1", {{360, 0.5, -1.5}});
  warned("a;b\n5;1.200\n2;950\n", "as thousands", {{5, 2}, {1200, 950}});
  warned("a,b\n7,05\n3,5\n", "--decimal comma", {{7, 3}, {5, 5}});
  warned("t,0,1,2\nu,5,3,4\n", "transpose", {{0, 5}, {1, 3}, {2, 4}});
  warned("u\n5\n3\nu\n4\n", "in.csv:4: the header comes again", {{5, 3, 4}});
  warned("k,u\na,5\nb,3\na,4\nb,1\na,2\nb,7\n", "column 1 (k) take turns", {{5, 3, 4, 1, 2, 7}});
  warned("t,u,v\n0,1,a\n1,2,b\n2,3,4\n", "column 3 (v) is left out", {{1, 2, 3}});
}

TEST_CASE("flags override what is detected") {
  const std::string table = "time,a,b\n0,1,2\n1,3,4\n";
  CHECK(Reading(table, {.columns = {"b", "2"}}).samples == Samples{{2, 4}, {1, 3}});
  CHECK(Reading(table, {.table = {.time_column = "none"}}).info.channels ==
        Names{"time", "a", "b"});
  CHECK(Reading("a,b\n5,0\n3,0.5\n", {.table = {.time_column = "b"}}).info.rate_hz == 2);
  CHECK(Reading("a,b\n1,x\n2,3\n5,4\n", {.columns = {"a"}}).samples == Samples{{1, 2, 5}});
  CHECK(Reading("1:2\n5:4\n", {.table = {.delimiter = ':'}}).samples == Samples{{1, 5}, {2, 4}});
  CHECK(Reading("1,5\n7,25\n", {.table = {.decimal = ','}}).samples == Samples{{1.5, 7.25}});
  CHECK(Reading("9\r\n9\r\n1\r\n2\r\n", {.table = {.skip_rows = 2}}).samples == Samples{{1, 2}});
  check_refusal(table, "has no column 'c'", {.columns = {"c"}});
}

TEST_CASE("missing values are handed on as NaN on request") {
  for (const char* text : {"u\n1\n\n3\n4\n\n", "u\n1\ninf\n3\n4\n", "t,u\n0,1\n1,\n2,3\n,4\n"}) {
    const Reading reading(text, {.missing = Missing::zero});
    REQUIRE(reading.info.length == 4);
    CHECK(std::isnan(reading.samples[0][1]));
    CHECK(reading.samples[0][3] == 4);
  }
}

TEST_CASE("a long row or column is read whole, and a late fault is found") {
  std::vector<double> expected(400000);
  for (std::size_t i = 0; i < expected.size(); ++i) expected[i] = i % 977 + 0.5;
  for (const char* delimiter : {",", " ", "\n", "\r\n", "\r"}) {
    std::string text;
    for (const double value : expected) text += fmt::format("{}{}", value, delimiter);
    CHECK(Reading(text).samples == Samples{expected});
    check_refusal(text + "nan\n", "400001");
  }
}

}  // namespace
}  // namespace wavebank::text_test
