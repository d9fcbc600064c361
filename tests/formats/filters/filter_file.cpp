#include "formats/filters/filter_file.hpp"

#include <doctest/doctest.h>

#include <nlohmann/json.hpp>
#include <wavebank/error.hpp>

namespace wavebank {
namespace {

FilterSet filter_set_of(const std::string& text) {
  return filter_set_from_json(parse_json(text, "f"), "f");
}

std::string dual_tree_with_first_im(const std::string& tree) {
  const std::string haar = R"({"scaling": [0.5, 0.5], "synthesis_gain": 2})";
  return R"({"first_level": {"re": )" + haar + R"(, "im": )" + tree +
         R"(}, "later_levels": {"re": )" + haar + R"(, "im": )" + haar + "}}";
}

}  // namespace

TEST_CASE("every form of filter file gives the same bank") {
  const std::vector haar{Bank({{0.5, 0.5}, {-0.5, 0.5}}, {{1, 1}, {1, -1}})};
  for (const char* text : {
           R"({"analysis": [[0.5, 0.5], [-0.5, 0.5]], "synthesis": [[1, 1], [1, -1]]})",
           R"({"analysis": [[0.5, 0.5], [-0.5, 0.5]], "synthesis_gain": 2})",
           R"({"scaling": [0.5, 0.5], "synthesis_gain": 2, "source": null})",
           R"({"dec_lo": [0.5, 0.5], "dec_hi": [-0.5, 0.5], "rec_lo": [1, 1], "rec_hi": [1, -1]})",
       }) {
    CHECK(filter_set_of(text).banks == haar);
  }
}

TEST_CASE("analysis filters of unequal lengths are reversed together") {
  const Bank bank = filter_set_of(R"({"analysis": [[1], [0, 2, 3]]})").banks.front();
  CHECK(bank.synthesis() == std::vector<Filter>{{0, 0, 0, 1}, {0, 3, 2, 0}});
}

TEST_CASE("a tree of a dual-tree set is a bank or a list of analysis filters") {
  const FilterSet set = filter_set_of(dual_tree_with_first_im("[[1, 0], [0, 1]]"));
  REQUIRE(set.is_dual_tree());
  CHECK(set.dual_tree().first_im == Bank::from_analysis({{1, 0}, {0, 1}}));
}

TEST_CASE("a wrong filter file is refused with the place and the cause") {
  const auto check = [](const std::string& text, const char* message) {
    CHECK_THROWS_WITH_AS(filter_set_of(text), doctest::Contains(message), Error);
  };
  check("[0.7, 0.7]", R"(f: found a list; expected an object, such as {"scaling")");
  check(R"({"name": "x"})", "f: holds no filters");
  check(R"({"analisys": []})", R"(unknown key "analisys"; did you mean 'analysis'?)");
  check(R"({"scaling": [1], "Name": "x"})", "did you mean 'name'?");
  check(R"({"scaling": [1], "analysis": []})", R"("analysis" does not go with "scaling")");
  check(R"({"analysis": [], "synthesis": [], "synthesis_gain": 2})", "does not go with");
  check(R"({"synthesis": [[1], [1]]})", R"("analysis" is missing)");
  check(R"({"dec_lo": [1], "dec_hi": [1], "rec_lo": [1]})", R"("rec_hi" is missing)");
  check(R"({"analysis": [0.7, 0.7]})", "analysis: is one filter");
  check(R"({"analysis": [[1], [1, "0.5"]]})", R"(analysis[1][1]: found "0.5"; expected a number)");
  check(R"({"analysis": [[1], []]})", "f: analysis filter 1 has no taps");
  check(R"({"scaling": [1], "approximate": 1})", "approximate: found 1; expected true or false");
  check(R"({"first_level": {"re": [[1], [1]]}})", R"(first_level: "im" is missing)");
  check(dual_tree_with_first_im("[[1], [1], [1]]"), "first_level.im: has 3 channels");
  check(dual_tree_with_first_im(R"({"analysis": [[1], [0, 1]], "synthesis": [[0, 1, 0, 0], [1]]})"),
        "would move one tree against the other");
}

}  // namespace wavebank
