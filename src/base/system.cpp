#include "base/system.hpp"

#include <fcntl.h>
#include <malloc.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <cstdio>
#include <string>
#include <thread>

namespace wavebank {
namespace {

constexpr const char* descriptor_folder = "/proc/self/fd";

}  // namespace

std::size_t processor_count() {
  cpu_set_t allowed;
  if (::sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
  return std::max(1U, std::thread::hardware_concurrency());
}

std::filesystem::path program_path() {
  std::error_code unknown;
  return std::filesystem::read_symlink("/proc/self/exe", unknown);
}

void keep_freed_memory() {
#ifdef M_TRIM_THRESHOLD
  ::mallopt(M_MMAP_THRESHOLD, 4 << 20);
  ::mallopt(M_TRIM_THRESHOLD, 16 << 20);
#endif
}

void silence_libraries() {
#ifdef __GLIBC__
  if (std::FILE* nowhere = ::fopencookie(nullptr, "w", {})) stderr = nowhere;
#endif
}

int open_unnamed_file(const std::filesystem::path& folder, unsigned mode) {
  return ::open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, mode);
}

bool can_name_files() {
  static const bool mounted = ::access(descriptor_folder, X_OK) == 0;
  return mounted;
}

bool name_file(int descriptor, const std::filesystem::path& path) {
  const auto source = std::filesystem::path(descriptor_folder) / std::to_string(descriptor);
  return ::linkat(AT_FDCWD, source.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

// Linux makes these paths links to the open file. Opening one would open that file a second time,
// with a position of its own, so the links are followed only as far as the descriptor's number.
std::optional<int> descriptor_named(std::filesystem::path path) {
  constexpr int most_links = 40;  // as many as the kernel follows
  std::error_code error;
  for (int links = 0; links < most_links; ++links) {
    const std::string name = path.filename();
    const char* end = name.data() + name.size();
    int number = -1;
    if (std::from_chars(name.data(), end, number).ptr == end && number >= 0 &&
        std::filesystem::equivalent(path.parent_path(), descriptor_folder, error)) {
      return number;
    }
    path = path.parent_path() / std::filesystem::read_symlink(path, error);
    if (error) break;
  }
  return std::nullopt;
}

}  // namespace wavebank
