#include "cli/interrupt.hpp"

#include <pthread.h>

#include <csignal>
#include <cstdlib>
#include <thread>

#include "cli/console.hpp"
#include "formats/io/litter.hpp"

namespace wavebank {

// A thread that waits for the signal may do what a handler may not: lock, and walk a folder.
void handle_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  sigset_t endings;
  sigemptyset(&endings);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction inherited{};
    ::sigaction(signal, nullptr, &inherited);
    if (inherited.sa_handler != SIG_IGN) sigaddset(&endings, signal);  // nohup still works
  }
  ::pthread_sigmask(SIG_BLOCK, &endings, nullptr);
  std::thread([endings] {
    int signal = 0;
    ::sigwait(&endings, &signal);
    sweep_litter();
    console::clear();
    die_of(signal);
  }).detach();
}

void die_of(int signal) {
  sigset_t only;
  sigemptyset(&only);
  sigaddset(&only, signal);
  std::signal(signal, SIG_DFL);
  ::pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
  std::raise(signal);
  std::_Exit(128 + signal);
}

}  // namespace wavebank
