#pragma once

#include <functional>

namespace wavebank {

// From now on Ctrl-C, SIGTERM and SIGHUP remove unfinished output before they end the program, and
// a closed pipe or a file size limit comes back as a failed write.
void handle_signals();

// While this lives, such a signal first calls `action`, on another thread. One may live at a time.
class OnInterrupt {
 public:
  explicit OnInterrupt(std::function<void()> action);
  OnInterrupt(const OnInterrupt&) = delete;
  OnInterrupt& operator=(const OnInterrupt&) = delete;
  ~OnInterrupt();

 private:
  std::function<void()> action_;
};

// Ends the program as that signal would have, so that the shell knows.
[[noreturn]] void die_of(int signal);

}  // namespace wavebank
