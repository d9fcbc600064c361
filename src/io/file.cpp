#include "io/file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "base/errors.hpp"
#include "base/system.hpp"
#include "base/words.hpp"
#include "io/encoding.hpp"

namespace wavebank {
namespace {

// Repeats a read or write that a signal interrupted, or that an inherited O_NONBLOCK refused.
template <class Call>
std::size_t transfer(const File& file, short event, Call call) {
  for (;;) {
    const ssize_t done = call();
    if (done >= 0) return done;
    if (errno == EAGAIN) {
      pollfd waiting{file.descriptor(), event, 0};
      ::poll(&waiting, 1, -1);
    } else if (errno != EINTR) {
      fail_system(file.name(), event == POLLIN ? "read" : "write");
    }
  }
}

struct stat status_of(const File& file) {
  struct stat status{};
  if (::fstat(file.descriptor(), &status) != 0) fail_system(file.name(), "inspect");
  return status;
}

}  // namespace

void fail_system(std::string_view name, std::string_view action) {
  const int code = errno;
  if (code == EPIPE) fail<ClosedPipe>("{}: the pipe was closed", name);
  const char* advice = "";
  if (code == ENOSPC || code == EDQUOT) advice = "; free some space or write elsewhere";
  if (code == ENOENT || code == ENOTDIR) advice = "; check the path";
  if (code == EACCES || code == EROFS) advice = "; check the permissions";
  fail("{}: cannot {}: {}{}", name, action, lower_case(std::generic_category().message(code)),
       advice);
}

File::File(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}

File::File(File&& other) noexcept { *this = std::move(other); }

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(name_, other.name_);
  return *this;
}

File::~File() {
  if (is_open()) ::close(descriptor_);
}

File File::temporary() {
  const char* chosen = std::getenv("TMPDIR");
  const std::string folder = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
  const std::string name = fmt::format("a temporary file in {} (TMPDIR)", folder);
  int descriptor = open_unnamed_file(folder, 0600);
  if (descriptor < 0) {
    std::string path = folder + "/wavebank-XXXXXX";
    descriptor = ::mkostemp(path.data(), O_CLOEXEC);
    if (descriptor < 0) fail_system(name, "create");
    ::unlink(path.c_str());
  }
  return {descriptor, name};
}

bool File::is_regular() const { return S_ISREG(status_of(*this).st_mode); }

bool File::is_terminal() const { return ::isatty(descriptor_) != 0; }

bool File::can_rewrite_start() const {
  return is_regular() && (::fcntl(descriptor_, F_GETFL) & O_APPEND) == 0 &&
         ::lseek(descriptor_, 0, SEEK_CUR) == 0;
}

std::uint64_t File::size() const { return status_of(*this).st_size; }

File File::duplicate() const {
  const int copy = ::fcntl(descriptor_, F_DUPFD_CLOEXEC, 3);
  if (copy < 0) fail_system(name_, "open");
  return {copy, name_};
}

std::size_t File::read_some(std::span<char> bytes) const {
  return transfer(*this, POLLIN, [&] { return ::read(descriptor_, bytes.data(), bytes.size()); });
}

std::size_t File::read_at(std::uint64_t offset, std::span<char> bytes) const {
  std::size_t done = 0;
  while (done < bytes.size()) {
    const std::size_t got = transfer(*this, POLLIN, [&] {
      return ::pread(descriptor_, bytes.data() + done, bytes.size() - done, offset + done);
    });
    if (got == 0) break;
    done += got;
  }
  return done;
}

// Only text is ever sent to a terminal. It may be a table or JSON with names from any file, so it
// is made harmless here, in the one place that all output passes through.
void File::write(std::string_view bytes) const {
  std::string harmless;
  if (is_terminal()) bytes = harmless = with_controls_escaped(bytes, /*keep_lines=*/true);
  while (!bytes.empty()) {
    bytes.remove_prefix(
        transfer(*this, POLLOUT, [&] { return ::write(descriptor_, bytes.data(), bytes.size()); }));
  }
}

void File::write_at(std::uint64_t offset, std::string_view bytes) const {
  while (!bytes.empty()) {
    const std::size_t done = transfer(
        *this, POLLOUT, [&] { return ::pwrite(descriptor_, bytes.data(), bytes.size(), offset); });
    bytes.remove_prefix(done);
    offset += done;
  }
}

// EINVAL means that this file system has no way to do it.
void File::sync() const {
  if (::fsync(descriptor_) != 0 && errno != EINVAL) fail_system(name_, "write");
}

void File::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) fail_system(name_, "write");
}

}  // namespace wavebank
