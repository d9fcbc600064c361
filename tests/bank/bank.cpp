#include <doctest/doctest.h>

#include <limits>

#include <wavebank/error.hpp>
#include <wavebank/verify.hpp>

#include "bank/samples.hpp"

namespace wavebank {

TEST_CASE("the error terms are those worked by hand") {
  // T = (1 + z^-1)^2 / 4 - (1 - z^-1)^2 / 8, and A = (1 - z^-2) / 4 - (1 - z^-2) / 8.
  const Verification proof = verify(Bank({{1, 1}, {-1, 1}}, {{0.5, 0.5}, {0.25, -0.25}}));
  CHECK(proof.distortion == 0.125 + 0.25 + 0.125);
  CHECK(proof.alias == 0.125 + 0.125);
  CHECK(proof.error_bound == 0.75);
  CHECK(!proof.pass);
  CHECK(verify(Bank({{1, 1}, {-1, 1}}, {{0.5, 0.5}, {0.5, -0.5}}), 0).pass);
}

TEST_CASE("the proof sees an error that double precision would round away") {
  const double tiny = std::ldexp(1, -30);
  const Bank lazy({{1 + tiny, 0}, {0, 1}}, {{0, 1 - tiny}, {1, 0}});
  CHECK(verify(lazy).error_bound == tiny * tiny);
}

TEST_CASE("biorthogonal filters at their own lengths are padded as PyWavelets pads them") {
  for (const std::string& name : catalogue_names()) {
    if (!name.starts_with("bior") || name == "bior5.5") continue;
    CAPTURE(name);
    const Bank bank = load_bank(name);
    const auto trim = [](Draft& draft) {
      for (std::size_t i = 0; i < draft.size(); ++i) draft[i] = trimmed(draft[i]);
    };
    CHECK(edited(bank, trim) == bank);
  }
}

TEST_CASE("a bank that reconstructs at any whole delay is padded until it passes") {
  for (const char* name : {"haar", "db3", "rbio3.5", "filters2"}) {
    for (int zeros = 0; zeros < 64; ++zeros) {
      CAPTURE(name);
      CAPTURE(zeros);
      const Bank padded = edited(load_bank(name), [&](Draft& draft) {
        for (Filter& h : draft.analysis) h.insert(h.begin(), zeros % 4, 0.0);
        for (Filter& g : draft.synthesis) g.insert(g.begin(), zeros / 4 % 4, 0.0);
        for (std::size_t i = 0; i < draft.size(); ++i)
          draft[i].resize(draft[i].size() + zeros / 16);
      });
      CHECK(padded.taps() % 2 == 0);
      CHECK(verify(padded, 2e-15).pass);
    }
  }
}

TEST_CASE("the common form of a common form is itself, however broken the bank") {
  std::mt19937 random(1);
  for (int trial = 0; trial < 3000; ++trial) {
    std::vector<Filter> analysis;
    std::vector<Filter> synthesis;
    for (int k = 0; k < 2 + trial % 2; ++k) {
      for (auto* side : {&analysis, &synthesis}) {
        Filter& filter = side->emplace_back(random_filter(1 + random() % 6, random));
        for (double& tap : filter) tap = random() % 2 == 0 ? 0 : std::pow(tap, 5);
      }
    }
    const Bank bank(analysis, synthesis);
    REQUIRE(Bank(bank.analysis(), bank.synthesis()) == bank);
  }
}

TEST_CASE("a scaling filter gives the orthogonal bank of the textbooks") {
  const Bank bank = Bank::from_scaling({1, 2, 3, 4});
  CHECK(bank.synthesis() == std::vector<Filter>{{1, 2, 3, 4}, {4, -3, 2, -1}});
  CHECK(bank.analysis() == std::vector<Filter>{{4, 3, 2, 1}, {-1, 2, -3, 4}});
}

TEST_CASE("filters outside the limits are refused by name") {
  using doctest::Contains;
  const Filter one{1};
  const double infinity = std::numeric_limits<double>::infinity();
  CHECK_THROWS_WITH_AS(Bank({one}, {one}), Contains("at least one highpass"), Error);
  CHECK_THROWS_WITH_AS(Bank({one, one, one}, {one, one}), Contains("one of each"), Error);
  CHECK_THROWS_WITH_AS(Bank({one, one}, {one, {}}), Contains("synthesis filter 1"), Error);
  CHECK_THROWS_WITH_AS(Bank::from_scaling({1, infinity}), Contains("finite"), Error);
  CHECK_THROWS_WITH_AS(Bank::from_scaling(Filter(1025, 1)), Contains("limit is 1024"), Error);
  CHECK_THROWS_WITH_AS(Bank::from_analysis(std::vector(17, one)), Contains("limit is 16"), Error);
  CHECK(Bank::from_scaling(Filter(1024, 1)).taps() == 1024);
}

}  // namespace wavebank
