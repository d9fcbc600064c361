#include "cli/interrupt.hpp"

#include <pthread.h>
#include <semaphore.h>

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "cli/console.hpp"
#include "io/temporary.hpp"

namespace wavebank {
namespace {

sem_t interrupted;
std::atomic<int> ending = 0;
std::atomic<bool> sweeper_runs = false;

void on_ending(int signal) {
  if (!sweeper_runs) die_of(signal);
  ending = signal;
  ::sem_post(&interrupted);
}

// A thread may do what a handler may not: lock, and walk a folder. Most runs never need it, since
// their output has no name until it is whole.
void start_cleanup_thread() {
  ::sem_init(&interrupted, 0, 0);
  std::thread([] {
    while (::sem_wait(&interrupted) != 0) {
    }
    remove_temporaries();
    die_of(ending);
  }).detach();
  sweeper_runs = true;
}

}  // namespace

void handle_signals() {
  before_first_temporary(start_cleanup_thread);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    if (std::signal(signal, on_ending) == SIG_IGN) std::signal(signal, SIG_IGN);  // as nohup asks
  }
}

void die_of(int signal) {
  console::clear();
  sigset_t only;
  sigemptyset(&only);
  sigaddset(&only, signal);
  std::signal(signal, SIG_DFL);
  ::pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
  std::raise(signal);
  std::_Exit(128 + signal);
}

}  // namespace wavebank
