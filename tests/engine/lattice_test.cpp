#include "engine/kernels/lattice.hpp"

#include <cmath>
#include <random>

#include <doctest/doctest.h>

#include <wavebank/wavebank.hpp>

#include "engine/kernels/kernels.hpp"
#include "engine/plain.hpp"
#include "engine/tree/tree.hpp"

namespace wavebank {
namespace {

Taps<double> taps_in_a_tree(const Bank& bank) {
  const Tree tree(Tree::lowpass, true, {&bank, 1}, 1, Mode::zero);
  return tree.taps<double>(tree.nodes()[0]);
}

}  // namespace

TEST_CASE("the taps decide whether a bank has a lattice") {
  for (const char* name : {"db8", "db10", "sym8", "sym20", "coif5"}) {
    const Taps<double> taps = taps_in_a_tree(load_bank(name));
    INFO(std::string(name));
    CHECK(taps.analysis_lattice.has_value());
    CHECK(taps.synthesis_lattice.has_value());
  }
  for (const char* name : {"db4", "bior6.8", "dmey"}) {
    CHECK(!taps_in_a_tree(load_bank(name)).analysis_lattice.has_value());
  }
  auto rounded = load_bank("db10").analysis();
  rounded[0][7] += 1e-13;
  CHECK(!taps_in_a_tree(Bank::from_analysis(rounded)).analysis_lattice.has_value());
}

TEST_CASE("every lattice of the catalogue is within 1e-14 of the direct sums") {
  std::mt19937 random(1);
  std::vector<double> signal(301);
  for (double& value : signal) value = std::uniform_real_distribution(-1.0, 1.0)(random);
  const Kernels& before = kernels();
  for (const std::string& name : catalogue_names()) {
    if (name.find("dual") != name.npos) continue;
    const Bank bank = load_bank(name);
    const Taps<double> taps = taps_in_a_tree(bank);
    if (!taps.analysis_lattice && !taps.synthesis_lattice) continue;
    const Bands<double> expected = plain::analyze(signal, bank, Mode::zero);
    for (const Kernels& target : supported_kernels()) {
      if (target.lattices.analyze == nullptr) continue;
      use_kernels(target);
      const Transform transform = Transform::dwt(bank, 1, Mode::zero);
      const Bands<double> bands = transform.forward(signal);
      const std::vector<double> back = transform.inverse(expected, signal.size());
      double worst = 0;
      const auto compare = [&](const auto& found, const auto& right) {
        for (std::size_t i = 0; i < right.size(); ++i) {
          if (const double error = std::abs(found[i] - right[i]); !(error <= worst)) worst = error;
        }
      };
      compare(bands[0], expected[0]);
      compare(bands[1], expected[1]);
      compare(back, signal);
      INFO(name, " on ", std::string(target.name));
      CHECK(worst <= 1e-14);
    }
  }
  use_kernels(before);
}

}  // namespace wavebank
