#include "base/pipeline.hpp"

#include <array>
#include <numeric>
#include <stdexcept>
#include <string>

#include <doctest/doctest.h>

namespace wavebank {

TEST_CASE("a pipeline keeps the order, and reports the earliest failure") {
  for (const int failing : {-1, 2, 300}) {
    std::array<int, 4> blocks{};
    std::vector<int> written;
    int taken = 0;
    const auto run = [&] {
      run_pipeline(blocks.size(), [&](std::size_t t) { return (blocks[t] = taken++) < 500; },
                   {{Stage::any_order,
                     [&](std::size_t t) {
                       if (failing >= 0 && blocks[t] >= failing)
                         throw std::runtime_error(std::to_string(blocks[t]));
                     }},
                    {Stage::in_order, [&](std::size_t t) { written.push_back(blocks[t]); }}});
    };
    if (failing < 0) {
      run();
    } else {
      CHECK_THROWS_WITH(run(), std::to_string(failing).c_str());
    }
    std::vector<int> expected(failing < 0 ? 500 : failing);
    std::iota(expected.begin(), expected.end(), 0);
    CHECK(written == expected);
  }
}

}  // namespace wavebank
