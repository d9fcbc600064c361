#include "base/pipeline.hpp"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <limits>
#include <mutex>
#include <system_error>
#include <thread>

namespace wavebank {
namespace {

// How long a thread spins for its turn, which usually comes sooner than a sleeping thread wakes.
constexpr std::chrono::microseconds spin_time(300);
// A job that ends within this time and this many blocks would not repay the start of a thread.
constexpr std::chrono::milliseconds short_job_time(4);
constexpr int short_job_blocks = 32;

class Pipeline {
 public:
  using Take = std::function<bool(std::size_t)>;

  Pipeline(const Take& take, const std::vector<Stage>& stages)
      : take_(take), stages_(stages), turns_(stages.size() + 1) {}

  // Carries one block through all the stages, and returns whether there may be more.
  bool carry(std::size_t thread) {
    const std::uint64_t block = tickets_++;
    try {
      if (!await(0, block)) return false;
      if (!take_(thread)) return stop(block, nullptr);
      pass(0);
      for (std::size_t s = 0; s < stages_.size(); ++s) {
        if (stages_[s].order == Stage::in_order && !await(s + 1, block)) return false;
        stages_[s].run(thread);
        if (stages_[s].order == Stage::in_order) pass(s + 1);
      }
      return true;
    } catch (...) {
      return stop(block, std::current_exception());
    }
  }

  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  // Waits for the block's turn at a gate. Returns false if the job ends before this block.
  bool await(std::size_t gate, std::uint64_t block) {
    const auto settled = [&] { return turns_[gate] == block || end_ <= block; };
    const auto deadline = std::chrono::steady_clock::now() + spin_time;
    while (!settled() && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
    std::unique_lock lock(mutex_);
    changed_.wait(lock, settled);
    return block < end_;
  }

  void pass(std::size_t gate) {
    const std::scoped_lock lock(mutex_);
    ++turns_[gate];
    changed_.notify_all();
  }

  // Ends the job at this block. Earlier blocks still go through all their stages.
  bool stop(std::uint64_t block, std::exception_ptr failure) {
    const std::scoped_lock lock(mutex_);
    if (block < end_) {
      end_ = block;
      failure_ = std::move(failure);
    }
    changed_.notify_all();
    return false;
  }

  const Take& take_;
  const std::vector<Stage>& stages_;
  std::atomic<std::uint64_t> tickets_ = 0;
  std::vector<std::atomic<std::uint64_t>> turns_;  // the next block at each gate: take, then stages
  std::atomic<std::uint64_t> end_ = std::numeric_limits<std::uint64_t>::max();
  std::exception_ptr failure_;
  std::mutex mutex_;
  std::condition_variable changed_;
};

}  // namespace

void run_pipeline(std::size_t threads, const std::function<bool(std::size_t)>& take,
                  const std::vector<Stage>& stages, Start start) {
  Pipeline pipeline(take, stages);
  const auto carry_all = [&](std::size_t thread) {
    while (pipeline.carry(thread)) {
    }
  };
  bool more = true;
  const auto worthwhile = std::chrono::steady_clock::now() + short_job_time;
  const int alone = start == Start::on_one_thread ? short_job_blocks : 0;
  for (int block = 0; more && block < alone && std::chrono::steady_clock::now() < worthwhile;
       ++block) {
    more = pipeline.carry(0);
  }
  if (more) {
    std::vector<std::jthread> others;
    try {
      while (others.size() + 1 < threads) others.emplace_back(carry_all, others.size() + 1);
    } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): fewer threads will do
    }
    carry_all(0);
  }
  pipeline.rethrow();
}

}  // namespace wavebank
