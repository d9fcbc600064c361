#include "io/output.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <utility>

#include "base/buffer.hpp"
#include "base/errors.hpp"
#include "base/system.hpp"

namespace wavebank {

Output::Output(File file) : name_(file.name()), file_(std::move(file)) {}

Output::Output(Destination destination)
    : destination_(std::move(destination)), name_(destination_.name()) {
  const bool standard = destination_.is_standard_output();
  const char* path = standard ? "/dev/stdout" : destination_.path.c_str();
  if (destination_.is_folder())
    fail("{}: is a folder, and this output is one file; name it", name_);
  if (destination_.inputs != nullptr) destination_.inputs->refuse(path, name_);

  struct stat status{};
  const bool exists = ::stat(path, &status) == 0;
  const auto inherited = standard ? STDOUT_FILENO : descriptor_named(path);
  in_place_ = inherited || (exists && !S_ISREG(status.st_mode));
  if (in_place_) {
    // A duplicate shares its position with the shell, which may write more after us.
    const int descriptor =
        inherited ? ::dup(*inherited) : ::open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (descriptor < 0) fail_system(name_, "open");
    file_ = File(descriptor, name_);
    return;
  }
  if (exists && !destination_.force) fail_exists(name_);
  target_ = destination_.target();
  create_unfinished();
  if (exists) ::fchmod(file_.descriptor(), status.st_mode & 0777);
}

// A file with no name leaves nothing behind even after SIGKILL, but not every file system has them.
void Output::create_unfinished() {
  const std::filesystem::path folder = target_.has_parent_path() ? target_.parent_path() : ".";
  if (can_name_files()) file_ = File(open_unnamed_file(folder, 0666), name_);
  if (!file_.is_open()) open_partial();
}

void Output::open_partial() {
  const auto held = lock_temporaries();
  const auto path = partial_path(target_);
  file_ = File(::open(path.c_str(), O_CREAT | O_RDWR | O_NOFOLLOW | O_CLOEXEC, 0666), name_);
  if (!file_.is_open()) fail_system(name_, "create");
  lock_partial(file_);
  partial_.emplace(path);
  if (::ftruncate(file_.descriptor(), 0) != 0) fail_system(name_, "create");
}

void Output::make_seekable() {
  if (!seekable()) staging_ = File::temporary();
}

void Output::refuse_terminal(std::string_view instead) const {
  if (in_place_ && file_.is_terminal()) {
    fail<UsageError>("binary output is not sent to a terminal; give -o FILE, a pipe, or {}",
                     instead);
  }
}

void Output::commit() {
  if (staging_.is_open()) {
    Buffer<char> bytes(1 << 18);
    std::uint64_t done = 0;
    while (const std::size_t got = staging_.read_at(done, bytes)) {
      file_.write({bytes.data(), got});
      done += got;
    }
  }
  file_.duplicate().close();
  if (!target_.empty()) give_name();
}

void Output::give_name() {
  if (!partial_ && name_file(file_.descriptor(), target_)) return;
  if (!partial_ && errno != EEXIST) fail_system(name_, "create");
  // Otherwise a power cut soon after the rename could lose both the old file and the new.
  if (::access(target_.c_str(), F_OK) == 0) file_.sync();
  const auto held = lock_temporaries();
  if (!partial_) {
    partial_.emplace(partial_path(target_));  // a link cannot replace; a rename can
    ::unlink(partial_->path().c_str());
    if (!name_file(file_.descriptor(), partial_->path())) fail_system(name_, "create");
  }
  if (!destination_.force && ::access(target_.c_str(), F_OK) == 0) fail_exists(name_);
  if (::rename(partial_->path().c_str(), target_.c_str()) != 0) fail_system(name_, "replace");
  partial_->release();
}

void write_output(const Destination& destination, std::string_view bytes) {
  Output output(destination);
  output.file().write(bytes);
  output.commit();
}

}  // namespace wavebank
