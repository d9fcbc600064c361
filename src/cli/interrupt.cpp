#include "cli/interrupt.hpp"

#include <pthread.h>
#include <semaphore.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <exception>
#include <mutex>
#include <thread>
#include <utility>

#include "cli/console.hpp"
#include "io/temporary.hpp"

namespace wavebank {
namespace {

sem_t interrupted;
std::atomic<int> ending_signal = 0;
std::atomic<bool> cleanup_thread_runs = false;

std::mutex interrupt_action_mutex;
const std::function<void()>* interrupt_action = nullptr;

void on_ending(int signal) {
  if (!cleanup_thread_runs) die_of(signal);
  ending_signal = signal;
  ::sem_post(&interrupted);
}

// A signal handler may not take locks or remove folders, so it wakes this thread to do so. Most
// runs never start it, since their output has no name until it is whole.
void start_cleanup_thread() {
  ::sem_init(&interrupted, 0, 0);
  std::thread([] {
    while (::sem_wait(&interrupted) != 0) {
    }
    interrupt_action_mutex.lock();  // for good, so that the action's owner waits for the end
    if (interrupt_action != nullptr) {
      constexpr unsigned most_seconds = 10;  // it may be writing to a pipe that nobody reads
      ::alarm(most_seconds);
      try {
        (*interrupt_action)();
      } catch (const std::exception& error) {
        console::error(error.what());
      }
      ::alarm(0);
    }
    remove_temporaries();
    die_of(ending_signal);
  }).detach();
  cleanup_thread_runs = true;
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

OnInterrupt::OnInterrupt(std::function<void()> action) : action_(std::move(action)) {
  lock_temporaries();  // starts the cleanup thread
  const std::scoped_lock lock(interrupt_action_mutex);
  interrupt_action = &action_;
}

OnInterrupt::~OnInterrupt() {
  const std::scoped_lock lock(interrupt_action_mutex);
  interrupt_action = nullptr;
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
