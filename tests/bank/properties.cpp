#include "bank/properties.hpp"

#include <doctest/doctest.h>

#include <wavebank/verify.hpp>

#include "bank/samples.hpp"

namespace wavebank {
namespace {

Properties properties_of(const std::string& name) {
  return properties(load_bank(name), default_tolerance);
}

}  // namespace

TEST_CASE("each family has the vanishing moments that define it") {
  const auto check = [](const std::string& family, int order, int moments) {
    CAPTURE(family);
    CHECK(properties_of(family + std::to_string(order)).vanishing_moments == std::vector{moments});
  };
  for (int order = 1; order <= 38; ++order) check("db", order, order);
  for (int order = 2; order <= 20; ++order) check("sym", order, order);
  for (int order = 1; order <= 17; ++order) check("coif", order, 2 * order);
  for (const int order : {1, 3, 5, 7, 9}) check("bior3.", order, 3);
  for (const int order : {1, 3, 5, 7, 9}) check("rbio3.", order, order);
  CHECK(properties_of("filters2").vanishing_moments == std::vector{2, 3});
}

TEST_CASE("moments are counted in taps that are good to a table's digits or to the tolerance") {
  CHECK(properties(rounded_to(9, load_bank("sym8")), 1e-10).vanishing_moments == std::vector{8});
  CHECK(properties(rounded_to(4, load_bank("db4")), 1e-3).vanishing_moments == std::vector{4});
}

TEST_CASE("the kind follows from the channels and from whether synthesis mirrors analysis") {
  CHECK(properties_of("farras").kind == BankKind::orthogonal);
  CHECK(properties_of("bior4.4").kind == BankKind::biorthogonal);
  CHECK(properties_of("filters1").kind == BankKind::tight_frame);
  CHECK(!properties_of("dmey").kind);
  const Bank uneven = edited(load_bank("filters1"), [](Draft& draft) {
    draft.analysis[2] = scaled(draft.analysis[2], 2);
    draft.synthesis[2] = scaled(draft.synthesis[2], 0.5);
  });
  CHECK(properties(uneven, default_tolerance).kind == BankKind::frame);
}

TEST_CASE("the textbook scaling is orthogonal too, with a power sum of 1") {
  const Properties found = properties(Bank::from_analysis({{0.5, 0.5}, {0.5, -0.5}}, 2), 0);
  CHECK(found.kind == BankKind::orthogonal);
  CHECK(found.orthogonality->power_sum == 1);
  CHECK(found.orthogonality->spectral_reverse);
  CHECK(found.frame_bounds == std::array{0.5, 0.5});
}

TEST_CASE("spectral reverse needs an odd shift, and power symmetry an orthogonal lowpass") {
  const Bank shifted = edited(load_bank("db2"), [](Draft& draft) {
    draft.analysis[1].insert(draft.analysis[1].begin(), 0.0);
  });
  CHECK(properties(shifted, 0).orthogonality->power_sum.has_value());
  CHECK(!properties(shifted, 0).orthogonality->spectral_reverse);
  CHECK(!properties_of("bior2.2").orthogonality->power_sum);
  CHECK(!properties_of("filters1").orthogonality);
}

TEST_CASE("frame bounds are found between the points of any grid") {
  // E = diag(1 + z^-1 + z^-2 / 2, 2). The first has the square 1/4 + 3c + 2c^2 + 1, c = cos w,
  // which is least at c = -3/4 and greatest at c = 1.
  const auto bounds = properties(Bank::from_analysis({{1, 0, 1, 0, 0.5}, {0, 2}}), 0).frame_bounds;
  CHECK(std::abs(bounds[0] - 0.125) < 1e-14);
  CHECK(std::abs(bounds[1] - 6.25) < 1e-14);
}

TEST_CASE("symmetry ignores the padding") {
  using enum Symmetry;
  CHECK(properties_of("filters2").symmetry == std::vector{symmetric, symmetric, antisymmetric});
  CHECK(properties_of("farras").symmetry == std::vector{none, none});
}

}  // namespace wavebank
