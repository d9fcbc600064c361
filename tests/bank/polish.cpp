#include "bank/polish/polish.hpp"

#include <doctest/doctest.h>

#include <wavebank/error.hpp>
#include <wavebank/verify.hpp>

#include "bank/properties.hpp"
#include "bank/samples.hpp"

namespace wavebank {
namespace {

void check_polishes_to(const Bank& rough, const Bank& truth, double within) {
  const std::optional<Polished> polished = polish(rough);
  REQUIRE(polished);
  const Draft result(polished->bank);
  CHECK(verify(polished->bank).error_bound <= 2e-15);
  CHECK(tap_distance(result, Draft(truth)) <= within);
  CHECK(polished->change == tap_distance(result, Draft(rough)));

  const Properties wanted = properties(truth, default_tolerance);
  const Properties found = properties(polished->bank, default_tolerance);
  CHECK(found.kind == wanted.kind);
  CHECK(found.symmetry == wanted.symmetry);
  CHECK(found.vanishing_moments == wanted.vanishing_moments);
  for (std::size_t i = 0; i < result.size(); ++i) {
    CHECK(trimmed(result[i]).size() == trimmed(Draft(truth)[i]).size());
  }
}

}  // namespace

TEST_CASE("rounded banks polish to exact ones of the same structure") {
  for (const char* name : {"coif2", "filters1", "filters2", "bior2.8", "rbio3.9"}) {
    for (const int decimals : {4, 7, 12}) {
      CAPTURE(name);
      CAPTURE(decimals);
      const Bank truth = load_bank(name);
      check_polishes_to(rounded_to(decimals, truth), truth, 2 * std::pow(10, -decimals));
    }
  }
}

TEST_CASE("where structure and moments determine a bank, polishing recovers its last digits") {
  for (const char* name : {"haar", "db4", "db8", "sym8", "farras"}) {
    CAPTURE(name);
    check_polishes_to(rounded_to(4, load_bank(name)), load_bank(name), 1e-14);
  }
}

TEST_CASE("structure that noise has blurred is restored") {
  std::mt19937 random(2);
  for (const char* name : {"db4", "bior4.4", "filters2"}) {
    CAPTURE(name);
    const Bank noisy = with_each_tap(load_bank(name), [&](double tap) {
      return tap == 0 ? 0 : tap + 1e-5 * random_filter(1, random).front();
    });
    check_polishes_to(noisy, load_bank(name), 2e-5);
  }
}

TEST_CASE("polishing keeps the scaling that a bank came in") {
  for (const double gain : {2.0, 3.0}) {
    const Bank small =
        with_each_tap(load_bank("db3"), [&](double t) { return t / std::sqrt(gain); });
    check_polishes_to(Bank::from_analysis(rounded_to(5, small).analysis(), gain),
                      Bank::from_analysis(small.analysis(), gain), 1e-14);
  }
}

TEST_CASE("a long filter whose end taps were rounded to zero still polishes") {
  const std::optional<Polished> polished = polish(rounded_to(8, load_bank("db20")));
  REQUIRE(polished);
  CHECK(verify(polished->bank).error_bound <= 2e-15);
  CHECK(polished->change < 1e-4);
}

TEST_CASE("an exact bank is left alone, and a hopeless one has no polish") {
  CHECK(polish(load_bank("coif5"))->bank == load_bank("coif5"));
  CHECK(!polish(Bank::from_analysis({{1, 1}, {1, 1}})));
  CHECK(!polish(Bank::from_analysis({{0, 0}, {0, 0}})));
}

TEST_CASE("too many independent taps are refused by the limit") {
  std::mt19937 random(3);
  CHECK_THROWS_WITH_AS(polish(Bank::from_scaling(random_filter(514, random))),
                       doctest::Contains("limit for polishing is 512"), Error);
}

}  // namespace wavebank
