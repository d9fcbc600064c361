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
  // Throws if `path` leads to one of them. Messages call it `name`.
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
  // A trailing slash, or a folder that exists.
  bool is_folder() const;
  // Lower case and with no dot.
  std::string extension() const;
  // The path with links followed: the file to replace, leaving the links as they are.
  std::filesystem::path target() const;
};

// The hidden name beside `target` under which its output grows. It is the same in every run, so
// what a killed run left is taken over by the next.
std::filesystem::path partial_path(const std::filesystem::path& target);

// Locks an open partial file or folder, and throws if a living process holds it.
void claim(const File& partial);

[[noreturn]] void fail_exists(const std::string& name);

}  // namespace wavebank
