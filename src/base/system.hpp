#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>

// Every call that only Linux or glibc has. The rest of the source keeps to POSIX, and to flock and
// mkostemp, which the BSDs have too. Each function can report that it has nothing to offer, and its
// callers then take a portable way.
namespace wavebank {

// How many processors this process may use, which a cluster's scheduler may have restricted.
std::size_t processor_count();

// The file of the running program, with links followed; empty if it is not known.
std::filesystem::path program_path();

// Makes the allocator keep freed memory, so that a batch reuses one file's buffers for the next
// instead of faulting in new pages.
void keep_freed_memory();

// Discards what libraries print through C's `stderr`, such as the remarks of the MP3 decoder, which
// libsndfile gives us no way to turn off. The descriptor itself is left open for our own messages.
void silence_libraries();

// Creates a file with no name in `folder`, which vanishes when it is closed, even by SIGKILL.
// Returns its descriptor, or -1: not every file system has such files.
int open_unnamed_file(const std::filesystem::path& folder, unsigned mode);

// Whether such a file can be given a name later.
bool can_name_files();
// Gives it one. Returns false, with errno set, if that fails or the name is taken.
bool name_file(int descriptor, const std::filesystem::path& path);

// The descriptor of this process that a path such as /dev/stdout or /dev/fd/3 stands for, directly
// or through links.
std::optional<int> descriptor_named(std::filesystem::path path);

}  // namespace wavebank
