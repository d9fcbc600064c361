#include <doctest/doctest.h>

#include <nlohmann/json.hpp>
#include <wavebank/verify.hpp>

#include "base/errors.hpp"
#include "formats/filters/load.hpp"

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

TEST_CASE("every bank of the catalogue but dmey is exact") {
  for (const std::string& name : catalogue_names()) {
    CAPTURE(name);
    const FilterSet set = load_filter_set(name);
    CHECK(set.approximate == (name == "dmey"));
    for (const Bank& bank : set.banks) CHECK(verify(bank, 2e-15).pass != set.approximate);
  }
}

TEST_CASE("names take any letter case, and a mistake is told from a missing file") {
  using doctest::Contains;
  CHECK(load_bank("Bior4.4") == load_bank("bior4.4"));
  CHECK_THROWS_WITH_AS(load_bank("faras"), Contains("did you mean 'farras'?"), UsageError);
  CHECK_THROWS_AS(load_bank("bior4.5"), UsageError);
  CHECK_THROWS_WITH_AS(load_bank("absent.json"), Contains("absent.json: cannot open"), Error);
  CHECK_THROWS_WITH_AS(load_bank("dualtree"), Contains("name a single bank"), UsageError);
  CHECK_THROWS_WITH_AS(load_dual_tree("db4"), Contains("name a dual-tree set"), UsageError);
}

}  // namespace wavebank
