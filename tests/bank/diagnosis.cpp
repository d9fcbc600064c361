#include "bank/diagnose/diagnosis.hpp"

#include <doctest/doctest.h>

#include <functional>
#include <numbers>

#include <wavebank/verify.hpp>

#include "bank/samples.hpp"

namespace wavebank {
namespace {

using doctest::Contains;

doctest::String diagnosis_of(const Bank& bank) {
  return one_line(diagnose(bank, default_tolerance)).c_str();
}

// The fault is named alone in exact taps, and with the rounding in rounded ones.
void check_mistake(const std::function<void(Draft&)>& mistake, const char* expected) {
  for (const char* name : {"db4", "farras", "bior4.4", "filters1"}) {
    CAPTURE(name);
    const Bank broken = edited(load_bank(name), mistake);
    // A further finding says so if the bank still serves undecimated transforms.
    const bool only_aliases = verify(broken).distortion <= default_tolerance;
    CHECK(diagnose(broken, default_tolerance).size() == (only_aliases ? 2 : 1));
    CHECK(diagnosis_of(broken) == Contains(expected));
  }
  const Bank rough = edited(rounded_to(5, load_bank("db4")), mistake);
  CHECK(diagnosis_of(rough) == Contains(expected));
  CHECK(diagnosis_of(rough) == Contains("also rounded"));
}

void put_zeros_before(Filter& filter, std::size_t count) {
  filter.insert(filter.begin(), count, 0.0);
}

}  // namespace

TEST_CASE("a bank that passes has no diagnosis") {
  CHECK(diagnose(load_bank("db4"), default_tolerance).empty());
}

TEST_CASE("diagnosis: a constant gain, of all channels or of one") {
  check_mistake(
      [](Draft& draft) {
        for (Filter& g : draft.synthesis) g = scaled(g, 0.5);
      },
      "multiply the synthesis filters by 2");
  check_mistake([](Draft& draft) { draft.synthesis[0] = scaled(draft.synthesis[0], 2); },
                "channel 0 has a gain of 2; multiply synthesis filter 0 by 0.5");
}

TEST_CASE("diagnosis: a rounded table whose lowpass sums to 1") {
  const auto halved = [](double tap) { return tap / std::numbers::sqrt2; };
  const doctest::String found =
      diagnosis_of(rounded_to(4, with_each_tap(load_bank("db3"), halved)));
  CHECK(found == Contains("gain of 0.5 (the analysis lowpass sums to 1)"));
  CHECK(found == Contains("all filters by sqrt(2)"));
  CHECK(found == Contains("rounded to 4 decimals"));
}

TEST_CASE("diagnosis: one channel's sign") {
  check_mistake([](Draft& draft) { draft.analysis[0] = scaled(draft.analysis[0], -1); },
                "channel 0 has the wrong sign");
  check_mistake([](Draft& draft) { draft.synthesis[1] = scaled(draft.synthesis[1], -1); },
                "channel 1 has the wrong sign");
}

TEST_CASE("diagnosis: a wrong delay") {
  check_mistake([](Draft& draft) { put_zeros_before(draft.synthesis[1], 2); },
                "move synthesis filter 1 by 2 samples earlier");
  check_mistake([](Draft& draft) { put_zeros_before(draft.analysis[1], 1); },
                "move analysis filter 1 by 1 sample earlier");
  const Bank too_late = edited(load_bank("haar"), [](Draft& draft) {
    for (std::size_t i = 0; i < draft.size(); ++i) put_zeros_before(draft[i], 1000);
  });
  CHECK(diagnosis_of(too_late) == Contains("the delay is 2001 and not 1001"));
}

TEST_CASE("diagnosis: channels a sample out of step") {
  check_mistake(
      [](Draft& draft) {
        for (std::size_t k = 0; k < draft.channels(); ++k) {
          put_zeros_before(k == 1 ? draft.analysis[k] : draft.synthesis[k], 1);
        }
      },
      "channel 1 is a sample out of step");
}

TEST_CASE("diagnosis: lowpass and highpass swapped, on the side where they are") {
  check_mistake([](Draft& draft) { draft.analysis[0].swap(draft.analysis[1]); },
                "exchange analysis filter 0 and analysis filter 1");
  check_mistake([](Draft& draft) { draft.synthesis[0].swap(draft.synthesis[1]); },
                "exchange synthesis filter 0 and synthesis filter 1");
}

TEST_CASE("diagnosis: synthesis not reversed") {
  for (const char* name : {"db2", "sym8", "filters1", "filters2"}) {
    const Bank bank = load_bank(name);
    CHECK(diagnosis_of(Bank(bank.analysis(), bank.analysis())) == Contains("not reversed"));
  }
}

TEST_CASE("diagnosis: a highpass made by the wrong recipe") {
  const Filter lowpass = load_bank("db3").analysis()[0];
  CHECK(diagnosis_of(Bank::from_analysis({lowpass, alternated(lowpass)})) ==
        Contains("both filters of channel 1 are reversed"));
  CHECK(diagnosis_of(Bank::from_analysis({lowpass, reversed(lowpass)})) ==
        Contains("were not alternated"));
  const auto exchange = [](Draft& draft) { draft.analysis[1].swap(draft.synthesis[1]); };
  CHECK(diagnosis_of(edited(load_bank("bior4.4"), exchange)) ==
        Contains("exchange analysis filter 1 and synthesis filter 1"));
}

TEST_CASE("diagnosis: one tap's sign or digits") {
  check_mistake([](Draft& draft) { draft.synthesis[1][3] *= -1; },
                "the sign is wrong on tap 3 of synthesis filter 1");
  check_mistake([](Draft& draft) { draft.analysis[0][4] += 0.02; }, "tap 4 of analysis filter 0");
  CHECK(diagnosis_of(Bank::from_scaling({0.48296291, 0.83651630, 0.24214387, -0.12940952})) ==
        Contains("(0.242144) looks mistyped; make it 0.224143"));
}

TEST_CASE("diagnosis: of the signs that would make a bank exact, those that make a lowpass") {
  CHECK(diagnosis_of(Bank::from_scaling({0.3327, 0.8069, 0.4599, 0.1350, 0.0854, 0.0352})) ==
        Contains("tap 1 of analysis filter 0 (0.0854), tap 2 of analysis filter 0 (0.135);"));
}

TEST_CASE("diagnosis: rounding alone, whether or not polishing can undo it") {
  for (const char* name : {"haar", "db2", "db7", "coif3", "bior2.2", "filters2"}) {
    for (const int decimals : {3, 6}) {
      CAPTURE(name);
      CHECK(diagnosis_of(rounded_to(decimals, load_bank(name))) == Contains("merely rounded to"));
    }
  }
}

TEST_CASE("diagnosis: nothing fits, or nothing is wrong but the tolerance") {
  CHECK(diagnosis_of(load_bank("dmey")) == Contains("the distortion term is off by 0.0067;"));
  std::mt19937 random(4);
  const Bank noise = Bank::from_analysis({random_filter(6, random), random_filter(6, random)});
  CHECK(diagnosis_of(noise) == Contains("and the alias term is off by"));
  CHECK(one_line(diagnose(load_bank("db4"), 0)).starts_with("the taps are as exact as"));
}

}  // namespace wavebank
