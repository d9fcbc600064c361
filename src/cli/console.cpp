#include "cli/console.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <mutex>
#include <tuple>
#include <utility>

#include <fmt/core.h>

#include "io/encoding.hpp"
#include "io/output.hpp"

namespace wavebank::console {
namespace {

std::mutex screen;
std::atomic<bool> bar_is_up = false;
bool be_quiet = false;

// It writes to the descriptor, since silence_libraries has taken C's `stderr` away.
void put(std::string_view text, int descriptor = STDERR_FILENO) {
  clear();
  while (!text.empty()) {
    const ssize_t done = ::write(descriptor, text.data(), text.size());
    if (done < 0 && errno != EINTR) return;
    text.remove_prefix(std::max<ssize_t>(done, 0));
  }
}

void say(std::string_view label, const char* colour, std::string_view message) {
  const std::string line = wants_colour(STDERR_FILENO)
                               ? fmt::format("\x1B[{}m{}\x1B[0m ", colour, label)
                               : fmt::format("{} ", label);
  const std::scoped_lock lock(screen);
  put(line + printable(message) + '\n');
}

double seconds_now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

std::string abbreviated(double count) {
  if (count >= 1e9) return fmt::format("{:.1f}G", count / 1e9);
  if (count >= 1e6) return fmt::format("{:.1f}M", count / 1e6);
  return count >= 1e4 ? fmt::format("{:.0f}k", count / 1e3) : fmt::format("{:.4g}", count);
}

int terminal_columns() {
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string progress_line(std::uint64_t done, std::optional<std::uint64_t> total, double under_way,
                          double seconds, const std::string& unit) {
  const double reached = done + under_way;
  const double rate = reached / std::max(seconds, 1e-6);
  const std::string pace = fmt::format("{} {}/s", abbreviated(std::round(100 * rate) / 100), unit);
  if (!total || reached == 0) return fmt::format("{} {}  {}", abbreviated(done), unit, pace);
  const double share = reached / *total;
  const auto left = static_cast<long>(std::ceil((*total - reached) / rate));
  const int width = std::clamp(terminal_columns() - 56, 4, 40);
  const std::string bar(static_cast<std::size_t>(share * width), '#');
  return fmt::format("{:3.0f}% [{:-<{}}] {}/{}  {}  {}:{:02} left", std::floor(100 * share), bar,
                     width, abbreviated(done), abbreviated(*total), pace, left / 60, left % 60);
}

}  // namespace

std::string printable(std::string_view text) { return with_controls_escaped(text); }

void error(std::string_view message) { say("wavebank:", "1;31", message); }

void warn(const std::string& message) {
  if (!be_quiet) say("wavebank: warning:", "33", message);
}

void note(const std::string& message) {
  if (!be_quiet) say("wavebank:", "1", message);
}

void note_on_terminal(const std::string& message) {
  if (::isatty(STDERR_FILENO) != 0) note(message);
}

void set_quiet(bool quiet) { be_quiet = quiet; }

void clear() {
  if (bar_is_up.exchange(false)) std::ignore = ::write(STDERR_FILENO, "\r\x1B[K", 4);
}

bool wants_colour(int descriptor) {
  const char* refusal = std::getenv("NO_COLOR");
  const char* terminal = std::getenv("TERM");
  return ::isatty(descriptor) != 0 && (refusal == nullptr || *refusal == '\0') &&
         (terminal == nullptr || std::string_view(terminal) != "dumb");
}

void print_coloured(std::string_view text) {
  wants_colour(STDOUT_FILENO) ? put(text, STDOUT_FILENO) : write_output({}, text);
}

Progress::Progress(When when, std::string unit)
    : shown_(when == When::always || (when != When::never && ::isatty(STDERR_FILENO) != 0)),
      unit_(std::move(unit)),
      start_(seconds_now()),
      next_draw_(when == When::always ? start_ : start_ + 1) {}

Progress::~Progress() {
  const std::scoped_lock lock(screen);
  clear();
}

void Progress::update(std::uint64_t done, std::optional<std::uint64_t> total, double under_way) {
  if (!shown_) return;
  const std::scoped_lock lock(screen);
  const double now = seconds_now();
  const std::uint64_t before = std::exchange(done_, done);
  // Where there is no terminal, a line is printed every second, and one at the end.
  const bool terminal = ::isatty(STDERR_FILENO) != 0;
  if (now < next_draw_ && (terminal || done != total || done == before)) return;
  next_draw_ = now + (terminal ? 0.1 : 1);
  const std::string line = progress_line(done, total, under_way, now - start_, unit_);
  bar_is_up = terminal;  // the line may hold the bar of another wavebank in the same pipe
  put(terminal ? line.substr(0, terminal_columns() - 1) : line + '\n');
  bar_is_up = terminal;
}

}  // namespace wavebank::console
