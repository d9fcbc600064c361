// Seeded random cases over bank, transform, mode, length, depth and block split.

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <random>

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <wavebank/wavebank.hpp>

#include "engine/boundary.hpp"
#include "engine/kernels/kernels.hpp"
#include "engine/plain.hpp"
#include "engine/tree/tree.hpp"

namespace wavebank {
namespace {

// Five channels: filters1 and a padded db2 side by side would be one more lowpass, which is fine
// for a frame. Each half reconstructs half the signal.
Bank five_channels() {
  auto filters = load_bank("filters1").analysis();
  const Bank db3 = load_bank("db3");
  filters.insert(filters.end(), db3.analysis().begin(), db3.analysis().end());
  return Bank::from_analysis(filters, 0.5);
}

enum class Shape { dwt, swt, wpt, dtcwt, swpt };
constexpr std::array shape_names{"dwt", "swt", "wpt", "dtcwt", "swpt"};

struct Case {
  explicit Case(unsigned seed) : random(seed) {
    for (double& value : signal) value = std::uniform_real_distribution<float>(-1, 1)(random);
  }

  std::size_t below(std::size_t limit) { return random() % limit; }

  Bank any_bank() {
    const std::array names{"haar",   "db2",     "db4",      "db10",    "db38",
                           "farras", "bior3.5", "filters1", "filters2"};
    const std::size_t pick = below(names.size() + 1);
    return pick < names.size() ? load_bank(names[pick]) : five_channels();
  }

  Transform transform() const {
    if (shape == Shape::swt) return Transform::swt(bank, levels, mode);
    if (shape == Shape::swpt) return Transform::swpt(bank, levels, mode);
    if (shape == Shape::wpt) return Transform::wpt(bank, levels, mode);
    if (shape == Shape::dtcwt) return Transform::dtcwt(load_dual_tree(), levels, mode);
    return Transform::dwt(bank, levels, mode);
  }

  Bands<double> expected() const {
    if (shape == Shape::swt) return plain::swt(signal, bank, levels, mode);
    if (shape == Shape::swpt) return plain::swpt(signal, bank, levels, mode);
    if (shape == Shape::wpt) return plain::wpt(signal, bank, levels, mode);
    if (shape == Shape::dtcwt) return plain::dtcwt(signal, load_dual_tree(), levels, mode);
    return plain::dwt(signal, bank, levels, mode);
  }

  std::string describe() const {
    return fmt::format("{} {}x{} {} J={} N={}", shape_names[static_cast<int>(shape)],
                       bank.channels(), bank.taps(), modes[mode], levels, signal.size());
  }

  static constexpr std::size_t several_tiles = 5 * tile_samples<float> / 2;

  std::mt19937 random;
  Bank bank = any_bank();
  Shape shape = static_cast<Shape>(below(bank.channels() == 2 ? 5 : 2));
  Mode mode = static_cast<Mode>(below(9));
  int levels = 1 + below(shape == Shape::wpt || shape == Shape::swpt ? 4
                         : shape == Shape::swt                       ? 6
                                                                     : 8);
  std::vector<double> signal =
      std::vector<double>(1 + below(below(16) == 0 ? several_tiles : std::size_t{4} << below(8)));
};

template <class T>
double peak(const Bands<T>& bands) {
  double most = 1;
  for (const auto& band : bands) {
    for (const T value : band) most = std::max<double>(most, std::abs(value));
  }
  return most;
}

template <class T>
double distance(const Bands<T>& found, const Bands<double>& expected) {
  REQUIRE(found.size() == expected.size());
  double most = 0;
  for (std::size_t b = 0; b < found.size(); ++b) {
    REQUIRE(found[b].size() == expected[b].size());
    for (std::size_t i = 0; i < found[b].size(); ++i) {
      const double error = std::abs(found[b][i] - expected[b][i]);
      if (std::isnan(error)) return error;
      most = std::max(most, error);
    }
  }
  return most;
}

// Rounding grows with the largest value, and with the factor by which extrapolating modes multiply
// an error in the last samples.
template <class T>
double rounding(const Case& test, double largest) {
  const bool extrapolates = test.mode == Mode::smooth || test.mode == Mode::antireflect;
  const double growth = extrapolates ? std::ldexp(test.bank.taps(), test.levels) : 1;
  return 64 * std::numeric_limits<T>::epsilon() * largest * growth;
}

template <class Check>
void on_every_target(unsigned cases, const Check& check) {
  const Kernels& before = kernels();
  for (const Kernels& target : supported_kernels()) {
    use_kernels(target);
    for (unsigned seed = 0; seed < cases; ++seed) {
      Case test(seed);
      INFO(std::string(target.name), " seed ", seed, ": ", test.describe());
      check(test);
    }
  }
  use_kernels(before);
}

}  // namespace

TEST_CASE_TEMPLATE("every vector target is close to the plain twin", T, double, float) {
  on_every_target(150, [](Case& test) {
    const std::vector<T> signal(test.signal.begin(), test.signal.end());
    const Bands<double> expected = test.expected();
    CHECK(distance(test.transform().forward(signal), expected) <=
          rounding<T>(test, peak(expected)));
  });
}

TEST_CASE("the inverse of any coefficients is close to the plain twin") {
  on_every_target(150, [](Case& test) {
    const auto transform = Transform::dwt(test.bank, test.levels, test.mode);
    Bands<double> bands = transform.forward(test.signal);
    for (auto& band : bands) {
      for (double& value : band) value = std::uniform_real_distribution(-1.0, 1.0)(test.random);
    }
    const Bands<double> expected{plain::idwt(bands, test.bank, test.mode, test.signal.size())};
    CHECK(distance<double>({transform.inverse(bands, test.signal.size())}, expected) <= 1e-14);
  });
}

TEST_CASE_TEMPLATE("a signal comes back at its length, to rounding", T, double, float) {
  on_every_target(400, [](Case& test) {
    const std::vector<T> signal(test.signal.begin(), test.signal.end());
    const Bands<T> bands = test.transform().forward(signal);
    CHECK(distance<T>({test.transform().inverse(bands, signal.size())}, {test.signal}) <=
          64 * std::numeric_limits<T>::epsilon() * peak(bands));
  });
}

TEST_CASE_TEMPLATE("blocks equal the whole, bit for bit", T, double, float) {
  on_every_target(300, [](Case& test) {
    const Transform transform = test.transform();
    const std::vector<T> signal(test.signal.begin(), test.signal.end());
    const Bands<T> whole = transform.forward(signal);
    const auto in_blocks = [&](const auto& visit) {
      for (std::size_t first = 0, count = 0; first < signal.size(); first += count) {
        count = std::min(signal.size() - first, test.below(std::size_t{2} << test.below(10)));
        visit(first, count);
      }
    };

    Bands<T> bands(whole.size());
    std::size_t surplus = 0;
    Analyzer<T> analyzer(transform, [&](std::size_t b, std::uint64_t first, auto coefficients) {
      bands[b].resize(std::max(bands[b].size(), first + coefficients.size()));
      std::ranges::copy(coefficients, bands[b].begin() + first);
      surplus += coefficients.size();
    });
    in_blocks(
        [&](std::size_t first, std::size_t count) { analyzer.push({&signal[first], count}); });
    analyzer.finish();
    for (const auto& band : whole) surplus -= band.size();
    CHECK(surplus == 0);
    CHECK(bands == whole);

    std::vector<T> back(signal.size());
    Synthesizer<T> synthesizer(
        transform, back.size(), [&](auto b, auto first, std::span<T> buffer) {
          REQUIRE(first + buffer.size() <= whole[b].size());
          std::copy_n(whole[b].begin() + first, buffer.size(), buffer.begin());
        });
    in_blocks(
        [&](auto first, std::size_t count) { synthesizer.read(first, {&back[first], count}); });
    CHECK(back == transform.inverse(whole, signal.size()));
  });
}

TEST_CASE("a stream can be rebuilt to within the stated delay of its input") {
  for (const char* name : {"haar", "db4", "filters2"}) {
    const Bank bank = load_bank(name);
    const Tree tree(Tree::lowpass, true, {&bank, 1}, 3, Mode::symmetric);
    std::vector<std::uint64_t> available(tree.bands().size());
    Analyzer<double> analyzer(Transform::dwt(bank, 3, Mode::symmetric),
                              [&](auto b, auto, auto run) { available[b] += run.size(); });
    std::uint64_t longest_lag = 0;
    for (std::uint64_t pushed = 1; pushed <= 300; ++pushed) {
      analyzer.push(std::array{1.0});
      longest_lag = std::max(longest_lag, pushed - tree.layout().computable(available));
    }
    CHECK(longest_lag == (bank.taps() - 1) * 7);
  }
}

TEST_CASE("swt comes back within 1e-12 in every mode, from one sample on") {
  std::mt19937 random(1);
  for (int mode = 0; mode < 9; ++mode) {
    const auto transform = Transform::swt(load_bank("sym8"), 6, static_cast<Mode>(mode));
    for (const std::size_t length : {1, 2, 3, 4, 5, 17, 473, 944, 945, 946, 947, 2000}) {
      std::vector<double> signal(length);
      for (double& value : signal) value = std::uniform_real_distribution(-1.0, 1.0)(random);
      INFO(modes[static_cast<Mode>(mode)], " N=", length);
      CHECK(distance<double>({transform.inverse(transform.forward(signal), length)}, {signal}) <=
            1e-12);
    }
  }
}

TEST_CASE("subnormal numbers are kept, not flushed to zero") {
  const double tiny = std::ldexp(1.0, -1060);
  const auto bands = Transform::dwt(load_bank("haar"), 2).forward(std::vector<double>(256, tiny));
  for (const double value : bands[0]) CHECK(value / tiny == doctest::Approx(2).epsilon(1e-3));
}

TEST_CASE("the library refuses what it cannot transform") {
  const Transform transform = Transform::dwt(load_bank("db2"), 2);
  const auto bands = transform.forward(std::vector<double>(16));
  CHECK_THROWS_AS(transform.forward(std::vector<double>()), Error);
  CHECK_THROWS_WITH_AS(transform.inverse(bands, 20), doctest::Contains("band a2 has 4"), Error);
  CHECK_THROWS_AS(transform.inverse(bands, std::size_t{1} << 50), Error);
  CHECK_THROWS_AS(transform.band_length(3, 16), Error);
  CHECK_THROWS_AS(Synthesizer<float>(transform, 0, {}), Error);
  CHECK_THROWS_AS(Transform::dwt(load_bank("db2"), 33), Error);
  CHECK_THROWS_AS(Transform::wpt(load_bank("filters1"), 2), Error);
}

}  // namespace wavebank
