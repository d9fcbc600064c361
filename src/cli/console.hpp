#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// Errors, warnings and the progress bar, which go to standard error from any thread.
namespace wavebank::console {

// The text on one line, with its control characters spelt out. Names and tags may hold anything.
std::string printable(std::string_view text);

void error(std::string_view message);
// These three print nothing under --quiet.
void warn(const std::string& message);
void note(const std::string& message);
// For a result that a person likes to see, and a script expects no word of.
void note_on_terminal(const std::string& message);
void set_quiet(bool quiet);

// Shows a bar with the rate and the time left while it lives.
class Progress {
 public:
  enum class When { never, on_a_terminal_after_a_second, always };

  Progress(When when, std::string unit);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  // `under_way` is the work done so far on the units that are not finished.
  void update(std::uint64_t done, std::optional<std::uint64_t> total, double under_way = 0);

 private:
  bool shown_;
  std::string unit_;
  double start_;  // in seconds, like the next
  double next_draw_;
  std::uint64_t done_ = 0;
};

// Takes the bar off the screen. Safe in a signal handler.
void clear();

// Whether to colour what goes to that descriptor: on a terminal, unless NO_COLOR is set.
bool wants_colour(int descriptor);

// Writes to standard output with its colours, which File::write would spell out on a terminal. Any
// names in the text must have been made printable.
void print_coloured(std::string_view text);

}  // namespace wavebank::console
