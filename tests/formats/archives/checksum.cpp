#include "formats/archives/checksum.hpp"

#include <random>

#include <doctest/doctest.h>

namespace wavebank {

TEST_CASE("pieces in any order, overlapping, give the checksum of the whole") {
  const std::string_view bytes = "123456789";
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    ScatteredChecksum sum;
    while (sum.prefix().first < bytes.size()) {
      const std::size_t offset = random() % bytes.size();
      sum.add(offset, bytes.substr(offset, random() % 6));
    }
    CHECK(sum.prefix().second == 0xCBF43926);  // the published check value of CRC-32
  }
}

}  // namespace wavebank
