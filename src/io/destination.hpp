#pragma once

#include <cstdint>
#include <filesystem>
#include <set>
#include <string>
#include <utility>

#include "io/file.hpp"

namespace wavebank {

// The files that a run reads, by device and inode, so that no link or other spelling hides one.
class InputSet {
 public:
  // "-" is standard input, and a folder stands for the files in it too.
  void add(const std::string& path);
  // Throws if `path` leads to one of the inputs. Messages call it `name`.
  void refuse(const std::filesystem::path& path, const std::string& name) const;

 private:
  std::set<std::pair<std::uint64_t, std::uint64_t>> identities_;
};

// Where output is to go, and what may be replaced there.
struct Destination {
  std::string path = "-";
  bool force = false;
  const InputSet* inputs = nullptr;

  bool is_standard_output() const { return path == "-"; }
  std::string name() const { return is_standard_output() ? "standard output" : path; }
  // Whether the path ends in a slash, or names a folder that exists.
  bool is_folder() const;
  // Lower case and with no dot.
  std::string extension() const;
  // The path with links followed: the file to replace, leaving the links as they are.
  std::filesystem::path target() const;
};

// The hidden name beside `target` that unfinished output has. It is the same in every run, so
// the next run replaces what a killed run left.
std::filesystem::path partial_path(const std::filesystem::path& target);

// Locks an open partial file or folder, and throws if another process holds the lock.
void lock_partial(const File& partial);

[[noreturn]] void fail_exists(const std::string& name);

}  // namespace wavebank
