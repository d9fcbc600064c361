#pragma once

namespace wavebank {

// From now on Ctrl-C, SIGTERM and SIGHUP remove unfinished output before they end the program, and
// a closed pipe or a file size limit comes back as a failed write.
void handle_signals();

// Ends the program as that signal would have, so that the shell knows.
[[noreturn]] void die_of(int signal);

}  // namespace wavebank
