#pragma once

#include <filesystem>
#include <mutex>

namespace wavebank {

// A temporary file or folder, which is removed with this object or by sweep_litter.
class Litter {
 public:
  explicit Litter(std::filesystem::path path);
  Litter(const Litter&) = delete;
  Litter& operator=(const Litter&) = delete;
  ~Litter();

  const std::filesystem::path& path() const { return path_; }
  // It has been given its final name.
  void release();

 private:
  std::filesystem::path path_;
};

// Keeps sweep_litter waiting, around steps that must not be left half done.
std::unique_lock<std::recursive_mutex> hold_sweep();

// `ready` is called once, before any litter is made.
void before_first_litter(void (*ready)());

// For a process that is about to die: removes all litter, and lets nobody make more.
void sweep_litter();

}  // namespace wavebank
