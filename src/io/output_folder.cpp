#include "io/output_folder.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <iterator>
#include <utility>

#include "base/errors.hpp"

namespace wavebank {

namespace fs = std::filesystem;

OutputFolder::OutputFolder(const Destination& destination, std::vector<std::string> files,
                           std::vector<std::string> earlier)
    : name_(destination.path),
      target_(destination.target()),
      existed_(fs::exists(target_)),
      files_(std::move(files)),
      earlier_(std::move(earlier)) {
  // A crash can leave the marking file empty, and it then no longer lists the others.
  std::error_code ignored;
  if (earlier_.empty() && fs::file_size(target_ / files_.back(), ignored) == 0) {
    std::ranges::copy_if(files_, std::back_inserter(earlier_),
                         [&](const std::string& file) { return fs::exists(target_ / file); });
  }
  if (existed_) check_existing(destination);

  // If the folder exists, the hidden one goes inside it: it may be a mount point, and files cannot
  // be renamed across file systems.
  const fs::path path = partial_path(existed_ ? target_ / "bands" : target_);
  const auto held = lock_temporaries();
  fs::create_directories(path.parent_path(), ignored);
  if (::mkdir(path.c_str(), 0777) != 0 && errno != EEXIST) fail_system(destination.path, "create");
  lock_ = File(::open(path.c_str(), O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC), destination.path);
  if (!lock_.is_open()) fail_system(destination.path, "create");
  lock_partial(lock_);
  partial_.emplace(path);
  for (const auto& stale : fs::directory_iterator(path)) fs::remove_all(stale);
}

void OutputFolder::check_existing(const Destination& destination) const {
  if (!fs::is_directory(target_)) {
    fail("{}: exists and is not a folder; name another output", destination.path);
  }
  if (destination.inputs != nullptr) {
    for (const auto* list : {&files_, &earlier_}) {
      for (const auto& file : *list) destination.inputs->refuse(target_ / file, name_ / file);
    }
  }
  if (!earlier_.empty() && !destination.force) fail_exists(name_ / earlier_.back());
  for (const std::string& file : files_) {
    if (fs::exists(fs::symlink_status(target_ / file)) &&
        std::ranges::find(earlier_, file) == earlier_.end()) {
      fail("{}: exists, and is not part of an earlier output; move it, or name another folder",
           (name_ / file).string());
    }
  }
}

File OutputFolder::create(const std::string& file) const {
  const auto held = lock_temporaries();
  File created(::open((unfinished() / file).c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666),
               name_ / file);
  if (!created.is_open()) fail_system(created.name(), "create");
  struct stat replaced{};
  if (existed_ && ::stat((target_ / file).c_str(), &replaced) == 0) {
    ::fchmod(created.descriptor(), (replaced.st_mode & 0777) | S_IRUSR);  // --verify reads it back
  }
  return created;
}

// In a folder that exists, the marking file is removed first and put in last, so that a mix of two
// runs never passes for whole. New files are on the disk before any old one is given up.
void OutputFolder::commit() {
  for (std::size_t f = 0; !earlier_.empty() && f < files_.size(); ++f) {
    const File written(::open((unfinished() / files_[f]).c_str(), O_RDONLY | O_CLOEXEC),
                       name_ / files_[f]);
    if (!written.is_open()) fail_system(written.name(), "write");
    written.sync();
  }
  std::vector<std::pair<fs::path, fs::path>> moves;
  if (!existed_) moves.emplace_back(unfinished(), target_);
  for (std::size_t f = earlier_.size(); f-- > 0;) {
    moves.emplace_back(target_ / earlier_[f], unfinished() / ("replaced-" + earlier_[f]));
  }
  for (std::size_t f = 0; existed_ && f < files_.size(); ++f) {
    moves.emplace_back(unfinished() / files_[f], target_ / files_[f]);
  }

  const auto held = lock_temporaries();
  for (std::size_t done = 0; done < moves.size(); ++done) {
    if (::rename(moves[done].first.c_str(), moves[done].second.c_str()) == 0) continue;
    const int cause = errno;
    while (done-- > 0) ::rename(moves[done].second.c_str(), moves[done].first.c_str());
    errno = cause;
    fail_system(name_.string(), "write");
  }
  if (!existed_) partial_->release();
  partial_.reset();
}

}  // namespace wavebank
