#include "io/input.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "base/buffer.hpp"
#include "base/errors.hpp"

namespace wavebank {
namespace {

constexpr std::size_t copy_bytes = 1 << 18;

}  // namespace

Input Input::open(const std::string& path) {
  const bool standard = path == "-";
  const std::string name = standard ? "standard input" : path;
  std::error_code ignored;
  if (!standard && std::filesystem::is_directory(path, ignored)) {
    fail("{}: is a folder; name a file in it", name);
  }
  const int descriptor = standard ? ::dup(0) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) fail_system(name, "open");
  return {File(descriptor, name), name};
}

Input Input::from_bytes(std::string_view bytes, std::string name) {
  File file = File::temporary();
  file.write_at(0, bytes);
  return {std::move(file), std::move(name)};
}

// A file that the shell has partly read is treated as a pipe, which starts where the shell stopped.
Input::Input(File file, std::string name)
    : file_(std::move(file)),
      name_(std::move(name)),
      seekable_(file_.is_regular() && ::lseek(file_.descriptor(), 0, SEEK_CUR) == 0) {}

std::size_t Input::fetch(std::span<char> bytes) {
  return seekable_ ? file_.read_at(position_ + ahead_.size(), bytes) : file_.read_some(bytes);
}

std::string_view Input::peek(std::size_t count) {
  Buffer<char> more;
  while (ahead_.size() < count) {
    more.resize(std::min(count - ahead_.size(), copy_bytes));
    const std::size_t got = fetch(more);
    if (got == 0) break;
    ahead_.append(more.data(), got);
  }
  return std::string_view(ahead_).substr(0, count);
}

std::string Input::peek_at(std::uint64_t offset, std::size_t count) {
  if (!seekable_) {
    const std::string_view seen = peek(offset - position_ + count);
    return std::string(seen.substr(std::min<std::uint64_t>(offset - position_, seen.size())));
  }
  const std::uint64_t end = size();
  std::string bytes(std::min<std::uint64_t>(count, end - std::min(offset, end)), '\0');
  bytes.resize(file_.read_at(offset, bytes));
  return bytes;
}

std::size_t Input::read_some(std::span<char> bytes) {
  if (bytes.empty()) return 0;
  const std::size_t got = ahead_.empty() ? fetch(bytes) : ahead_.copy(bytes.data(), bytes.size());
  ahead_.erase(0, got);
  position_ += got;
  return got;
}

std::size_t Input::read(std::span<char> bytes) {
  std::size_t done = 0;
  while (const std::size_t got = read_some(bytes.subspan(done))) done += got;
  return done;
}

// Using peek means that a huge count from a damaged header allocates only what the input holds.
std::string Input::read_string(std::size_t count) {
  std::string bytes(peek(count));
  read(bytes);
  return bytes;
}

bool Input::ready_within(int milliseconds) const {
  pollfd waiting{file_.descriptor(), POLLIN, 0};
  return seekable_ || !ahead_.empty() || ::poll(&waiting, 1, milliseconds) != 0;
}

std::uint64_t Input::skip(std::uint64_t count) {
  const std::uint64_t start = position_;
  if (seekable_) {
    seek(start + std::min(count, size() - std::min(start, size())));
  } else {
    Buffer<char> unused(std::min<std::uint64_t>(count, copy_bytes));
    for (std::size_t got = 1; got > 0; count -= got) {
      got = read_some({unused.data(), std::min<std::size_t>(count, unused.size())});
    }
  }
  return position_ - start;
}

void Input::make_seekable() {
  if (seekable_) return;
  const std::uint64_t start = position_;
  File copy = File::temporary();
  if (::ftruncate(copy.descriptor(), start) != 0) fail_system(copy.name(), "write");
  Buffer<char> bytes(copy_bytes);
  while (const std::size_t got = read(bytes)) copy.write_at(position_ - got, {bytes.data(), got});
  file_ = std::move(copy);
  seekable_ = true;
  seek(start);
}

void Input::seek(std::uint64_t position) {
  position_ = position;
  ahead_.clear();
}

}  // namespace wavebank
