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
  // Keeps the file or folder, which has been renamed to its final name.
  void release();

 private:
  std::filesystem::path path_;
};

// Makes remove_temporaries wait, so that a signal cannot leave the steps under this lock half done.
std::unique_lock<std::recursive_mutex> lock_temporaries();

// `ready` is called once, before the first TemporaryPath is made.
void before_first_temporary(void (*ready)());

// For a process that is about to die: removes every TemporaryPath, and blocks any thread that
// tries to make another.
void remove_temporaries();

}  // namespace wavebank
