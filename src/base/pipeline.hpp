#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace wavebank {

// One step that every block goes through. Each thread has its own block, so `run` is given the
// thread's number to find it by.
struct Stage {
  enum Order { in_order, any_order };

  Order order;
  std::function<void(std::size_t thread)> run;
};

// Whether the first blocks run on one thread, in case the job is too short to repay more.
enum class Start { on_one_thread, on_all_threads };

// Each of up to `threads` threads takes a block and carries it through all the stages, so the block
// stays in that core's cache while the others overlap it with other stages. `take` runs one at a
// time until it returns false, and a stage marked in_order sees the blocks in that same order.
// Rethrows the failure of the earliest block.
void run_pipeline(std::size_t threads, const std::function<bool(std::size_t thread)>& take,
                  const std::vector<Stage>& stages, Start start = Start::on_one_thread);

}  // namespace wavebank
