#include "io/destination.hpp"

#include <sys/file.h>
#include <sys/stat.h>

#include <cerrno>

#include "base/errors.hpp"
#include "base/words.hpp"

namespace wavebank {

namespace fs = std::filesystem;

void InputSet::add(const std::string& path) {
  const auto remember = [&](const char* file) {
    struct stat status{};
    if (::stat(file, &status) == 0 && (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode))) {
      identities_.emplace(status.st_dev, status.st_ino);
    }
    return S_ISDIR(status.st_mode);
  };
  if (remember(path == "-" ? "/dev/stdin" : path.c_str())) {
    std::error_code ignored;
    for (const auto& entry : fs::directory_iterator(path, ignored)) remember(entry.path().c_str());
  }
}

void InputSet::refuse(const fs::path& path, const std::string& name) const {
  struct stat status{};
  if (::stat(path.c_str(), &status) == 0 && identities_.contains({status.st_dev, status.st_ino})) {
    fail("{}: is an input, which is never overwritten; name another output", name);
  }
}

bool Destination::is_folder() const {
  std::error_code ignored;
  return !is_standard_output() && (path.ends_with('/') || fs::is_directory(path, ignored));
}

std::string Destination::extension() const {
  const std::string dotted = fs::path(path).extension();
  return lower_case(dotted).erase(0, 1);
}

fs::path Destination::target() const {
  fs::path followed = path;
  while (!followed.has_filename() && followed.has_relative_path())
    followed = followed.parent_path();
  std::error_code error;
  for (int links = 0; links < 40; ++links) {
    const fs::path next = fs::read_symlink(followed, error);
    if (error) return followed;
    followed = followed.parent_path() / next;
  }
  fail("{}: is a loop of links; name another output", path);
}

fs::path partial_path(const fs::path& target) {
  std::string name = target.filename();
  if (name.size() > 200) name = std::to_string(std::hash<std::string>()(name));
  return target.parent_path() / ("." + name + ".wavebank-partial");
}

void lock_partial(const File& partial) {
  if (::flock(partial.descriptor(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    fail("{}: another wavebank is writing it; wait, or name another output", partial.name());
  }
}

void fail_exists(const std::string& name) {
  fail("{}: already exists; add --force to replace it", name);
}

}  // namespace wavebank
