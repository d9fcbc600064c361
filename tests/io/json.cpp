#include "io/json.hpp"

#include <doctest/doctest.h>

#include <nlohmann/json.hpp>
#include <wavebank/error.hpp>

namespace wavebank {

TEST_CASE("JSON may have comments, a byte-order mark, UTF-16 or a code page") {
  const auto read = [](const std::string& bytes) {
    return read_json(Input::from_bytes(bytes, "f"));
  };
  const Json expected{{"a", "\u00E9"}};
  CHECK(read("\xEF\xBB\xBF// note\n{\"a\": /* here */ \"\u00E9\"}") == expected);
  CHECK(read("{\"a\": \"\xE9\"}") == expected);
  std::string wide = "\xFF\xFE";
  for (const char c : std::string("{\"a\": \"\xE9\"}")) wide += {c, '\0'};
  CHECK(read(wide) == expected);
}

TEST_CASE("faulty JSON is refused with its line and its cause") {
  const auto check = [](const std::string& text, const char* place, const char* cause) {
    CHECK_THROWS_WITH_AS(parse_json(text, "f"), doctest::Contains(place), Error);
    CHECK_THROWS_WITH_AS(parse_json(text, "f"), doctest::Contains(cause), Error);
  };
  check(" \n", "f: ", "is empty");
  check("[1,\n2,\n]", "f:3: ", "remove the comma");
  check("[1,\n \u22122]", "f:2: not valid JSON at column 2", "plain -");
  check("[.5]", "f:1: ", "both sides of a decimal point");
  check("[5.]", "f:1: ", "both sides of a decimal point");
  check("{'a': 1}", "f:1: ", "double quotes");
  check("```json\n{}\n```", "f:1: ", "remove the ``` lines");
  check("[NaN]", "f:1: ", "finite");
  check("[1\n2]", "f:2: ", "commas");
  check("[1,\n1e999]", "f:2: ", "too large");
  check("{\"a\": [1,\n2]\n", "f:2: ", "ends early");
  check(std::string("{}\n\0{", 5), "f:2: ", "NUL");
  check("{\"a\": {\"b\": 1},\n\"b\": 2,\n\"a\": 3}", "f:3: ", "\"a\" stands twice");
  check(std::string(100000, '['), "f:1: ", "more than 32 deep");
  check(std::string((16 << 20) + 1, ' '), "f: ", "16 MiB");
  CHECK(parse_json(std::string(32, '[') + std::string(32, ']'), "f").is_array());
}

}  // namespace wavebank
