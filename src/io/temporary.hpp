#pragma once

#include <filesystem>
#include <mutex>

namespace wavebank {

// A temporary file or folder, which is removed with this object or by remove_temporaries.
class TemporaryPath {
 public:
  explicit TemporaryPath(std::filesystem::path path);
  TemporaryPath(const TemporaryPath&) = delete;
  TemporaryPath& operator=(const TemporaryPath&) = delete;
  ~TemporaryPath();

  const std::filesystem::path& path() const { return path_; }
  // It has been given its final name.
  void release();

 private:
  std::filesystem::path path_;
};

// Keeps remove_temporaries waiting, around steps that must not be left half done.
std::unique_lock<std::recursive_mutex> lock_temporaries();

// `ready` is called once, before any litter is made.
void before_first_temporary(void (*ready)());

// For a process that is about to die: removes all litter, and lets nobody make more.
void remove_temporaries();

}  // namespace wavebank
