#include "io/temporary.hpp"

#include <set>
#include <utility>

namespace wavebank {
namespace {

struct Registry {
  std::recursive_mutex mutex;
  std::set<std::filesystem::path> paths;
  void (*ready)() = nullptr;
};

// Never destroyed, since a signal may come while the program exits.
Registry& registry() {
  static auto* const instance = new Registry;
  return *instance;
}

}  // namespace

TemporaryPath::TemporaryPath(std::filesystem::path path) : path_(std::move(path)) {
  const auto held = lock_temporaries();
  registry().paths.insert(path_);
}

TemporaryPath::~TemporaryPath() {
  const auto held = lock_temporaries();
  std::error_code ignored;
  if (!path_.empty()) std::filesystem::remove_all(path_, ignored);
  release();
}

void TemporaryPath::release() {
  const auto held = lock_temporaries();
  registry().paths.erase(std::exchange(path_, {}));
}

std::unique_lock<std::recursive_mutex> lock_temporaries() {
  std::unique_lock lock(registry().mutex);
  if (registry().ready != nullptr) std::exchange(registry().ready, nullptr)();
  return lock;
}

void before_first_temporary(void (*ready)()) { registry().ready = ready; }

void remove_temporaries() {
  registry().mutex.lock();
  std::error_code ignored;
  for (const auto& path : registry().paths) std::filesystem::remove_all(path, ignored);
}

}  // namespace wavebank
