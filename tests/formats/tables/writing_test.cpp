#include <algorithm>
#include <cmath>

#include "formats/tables/cells/text_output.hpp"
#include "formats/tables/reading.hpp"

namespace wavebank::text_test {
namespace {

std::string text_of(const SignalInfo& info, const Frames& frames) {
  return written(frames, [&](const File& out) { return write_text(out, info); });
}

// The table with every sample halved.
std::string halved(const std::string& text, const ReadOptions& options = {},
                   const RewriteStyle& style = {}) {
  Reading reading(text, options);
  for (auto& channel : reading.frames) {
    for (double& sample : channel) sample = std::isnan(sample) ? 0 : sample / 2;
  }
  return written(reading.frames,
                 [&](const File& out) { return reading.reader->rewriter(out, style); });
}

TEST_CASE("samples are written in the shortest digits that read back exactly") {
  const Reading reading("0.1\n0.30000000000000004\n5e-324\n-1.7976931348623157e+308\n");
  CHECK(text_of(reading.info, reading.frames) ==
        "value\n0.1\n0.30000000000000004\n5e-324\n-1.7976931348623157e+308\n");
  const SignalInfo single{.channels = {"u"}, .sample_format = SampleFormat::f32};
  CHECK(text_of(single, Reading("0.10000000149011612\n").frames) == "u\n0.1\n");
}

TEST_CASE("times are written in clean digits") {
  const auto rounded = [](double value, int decimals) {
    const File file = File::temporary();
    TextOutput out(file);
    out.put_rounded(value, decimals);
    out.flush();
    return contents_of(file);
  };
  CHECK(rounded(0.1 + 0.2, 17) == "0.3");
  CHECK(rounded(-1e-17, 3) == "0");
  CHECK(rounded(-9.9996, 3) == "-10");
  CHECK(rounded(0.9996, 3) == "1");
  CHECK(rounded(1200, 22) == "1200");
  CHECK(rounded(2.5e-9, 22) == "0.0000000025");
  CHECK(rounded(1000.0 / 3, 22) == "333.333333333333");
  CHECK(rounded(1.7e18, 0) == "1700000000000000000");
  CHECK(rounded(3e25, 0) == "3e+25");
}

TEST_CASE("a name that a spreadsheet would run is marked as text") {
  CHECK(text_of({.channels = {"=A1", "@b"}}, Reading("a,b\n1,2\n").frames) == "'=A1,'@b\n1,2\n");
}

TEST_CASE("any names read back as they were written") {
  const Names names{"=A1",     "-1",  "'a'", "1",    "2.5", "NA",   "a,b",        "a;b",
                    "a \"b\"", "#x",  "%",   "3.3V", "V",   "a: 1", "two\nlines", "2020-01-01",
                    "é",       "a b", "err", "1,5",  "//",  "a---b"};
  for (const char* table : {"u\n4\n1\n", "u,v\n4,7\n1,8\n3,5\n", "u,v\n4,7\n", "t,u\n0,4\n1,1\n"}) {
    Reading source(table);
    for (const std::string& name : names) {
      std::ranges::fill(source.info.channels, name);
      const std::string text = text_of(source.info, source.frames);
      INFO(text);
      std::optional<Reading> back;
      CHECK_NOTHROW(back.emplace(text));
      if (!back) continue;
      CHECK(back->info.channels == source.info.channels);
      CHECK(back->samples == source.samples);
      CHECK(back->warnings == "");
    }
  }
}

TEST_CASE("a first channel that is a ramp is kept under its default name") {
  CHECK(Reading("ch1,ch2\n1,5\n2,3\n3,4\n").samples == Samples{{1, 2, 3}, {5, 3, 4}});
}

TEST_CASE("the rewriter changes nothing but the signal cells") {
  CHECK(
      halved(
          "\xEF\xBB\xBFRun 1\r\nt;u;note\r\n0,00; 3,0 ;\"a;b\"\r\n\r\n# c\r\n0,50;\"1\";\r\nEnd") ==
      "\xEF\xBB\xBFRun 1\r\nt;u;note\r\n0,00; 1,5 ;\"a;b\"\r\n\r\n# c\r\n0,50;\"0,5\";\r\nEnd");
  CHECK(halved("  4   8\n  2   6\n") == "  2   4\n  1   3\n");
  CHECK(halved("ecg, 4, 2,6,\n") == "ecg, 2, 1,3,\n");
  CHECK(halved("t,u\n0,4\nt,u\n1,2\n") == "t,u\n0,2\nt,u\n1,1\n");
  CHECK(halved("12:00:00 -> 4,2\n12:00:01 -> 2,8\n") == "12:00:00 -> 2,1\n12:00:01 -> 1,4\n");
  CHECK(halved("a:4 V\na:3 V\n") == "a:2 V\na:1.5 V\n");
  CHECK(halved("a,b\n\"2,5\",1\n1,2\n") == "a,b\n\"1,25\",\"0,5\"\n\"0,5\",\"1\"\n");
  CHECK(halved("a,b\n4,2\n\n6\n2,2\n", {.missing = Missing::zero}) == "a,b\n2,1\n0,0\n3,0\n1,1\n");
}

TEST_CASE("the rewriter leaves out the signals that were not picked") {
  CHECK(halved("Run,1\n\nt,a,b,note\ns,V,A,\n0,2,4,x\n1,6,8,y\n", {.columns = {"b"}}) ==
        "Run,1\n\nt,b,note\ns,A,\n0,2,x\n1,4,y\n");
  CHECK(halved("# a b\n6 4\n2 8\n", {.columns = {"b"}}) == "# b\n2\n4\n");
  CHECK(halved("a,b\n6.0,4\n2.0,8\n", {.columns = {"b"}}, {.keep_columns = true}) ==
        "a,b\n6.0,2\n2.0,4\n");
}

TEST_CASE("the rewriter takes the delimiter that is asked for") {
  CHECK(halved("t;u;note\n0,0;3,0;a,b\n0,5;1;\"c;d\"\n", {}, {'\t'}) ==
        "t\tu\tnote\n0.0\t1.5\ta,b\n0.5\t0.5\t\"c;d\"\n");
  CHECK(halved("Run 1, of two, today\n# a b\n  6  4\n  2  8\n", {}, {','}) ==
        "\"Run 1, of two, today\"\na,b\n3,2\n1,4\n");
  CHECK(halved("sep=;\na;b\n6;4\n2;8\n", {}, {'\t'}) == "a\tb\n3\t2\n1\t4\n");
  CHECK(halved("a;b\n3;4\n1;8\n", {}, {','}) == "a;b\n1.5;2\n0.5;4\n");
}

TEST_CASE("the rewriter escapes formulas, and writes out multiplied numbers") {
  CHECK(halved("=1+1,\"@b\",c\n6,4,=A1\n2,8,-\n8,2,x\n") ==
        "'=1+1,\"'@b\",c\n3,2,'=A1\n1,4,-\n4,1,x\n");
  CHECK(halved("Vol.\n1.2K\n\"3K\"\n") == "Vol.\n600\n\"1500\"\n");
}

}  // namespace
}  // namespace wavebank::text_test
