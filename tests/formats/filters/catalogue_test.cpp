#include <doctest/doctest.h>

#include <nlohmann/json.hpp>
#include <wavebank/verify.hpp>

#include "formats/filters/filter_file.hpp"

namespace wavebank {

TEST_CASE("every file of the catalogue names itself and its source, and survives being written") {
  for (const std::string& name : catalogue_names()) {
    CAPTURE(name);
    const FilterSet set = load_filter_set(name);
    CHECK(set.name == name);
    CHECK(!set.source.empty());
    CHECK(filter_set_from_json(parse_json(filter_file_text(set), name), name).banks == set.banks);
  }
}

}  // namespace wavebank
