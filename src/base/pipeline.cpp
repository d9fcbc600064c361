#include "base/pipeline.hpp"

#include <sched.h>

#include <algorithm>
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

class Pipeline {
 public:
  using Take = std::function<bool(std::size_t)>;

  Pipeline(const Take& take, const std::vector<Stage>& stages)
      : take_(take), stages_(stages), turns_(stages.size() + 1) {}

  // Carries one block through, and returns whether there may be more.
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
  // A turn usually comes sooner than a sleeping thread wakes, so look for it briefly first.
  bool await(std::size_t gate, std::uint64_t block) {
    const auto settled = [&] { return turns_[gate] == block || end_ <= block; };
    const auto patience = std::chrono::steady_clock::now() + std::chrono::microseconds(300);
    while (!settled() && std::chrono::steady_clock::now() < patience) std::this_thread::yield();
    std::unique_lock lock(mutex_);
    changed_.wait(lock, settled);
    return block < end_;
  }

  void pass(std::size_t gate) {
    const std::scoped_lock lock(mutex_);
    ++turns_[gate];
    changed_.notify_all();
  }

  // Earlier blocks still run to their end.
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
  std::vector<std::atomic<std::uint64_t>> turns_;  // whose turn it is to take, and at each stage
  std::atomic<std::uint64_t> end_ = std::numeric_limits<std::uint64_t>::max();
  std::exception_ptr failure_;
  std::mutex mutex_;
  std::condition_variable changed_;
};

}  // namespace

std::size_t processor_count() {
  cpu_set_t allowed;
  if (::sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
  return std::max(1U, std::thread::hardware_concurrency());
}

void run_pipeline(std::size_t threads, const std::function<bool(std::size_t)>& take,
                  const std::vector<Stage>& stages) {
  Pipeline pipeline(take, stages);
  const auto control = [&](std::size_t thread) {
    while (pipeline.carry(thread)) {
    }
  };
  // A short job is over before a thread would have paid for itself.
  bool more = true;
  const auto worthwhile = std::chrono::steady_clock::now() + std::chrono::milliseconds(4);
  for (int block = 0; more && block < 32 && std::chrono::steady_clock::now() < worthwhile;
       ++block) {
    more = pipeline.carry(0);
  }
  if (more) {
    std::vector<std::jthread> others;
    try {
      while (others.size() + 1 < threads) others.emplace_back(control, others.size() + 1);
    } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): fewer threads will do
    }
    control(0);
  }
  pipeline.rethrow();
}

}  // namespace wavebank
