#include "cli/picture_output.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>

#include "base/errors.hpp"

extern char** environ;  // NOLINT(readability-redundant-declaration): POSIX has it in no header

namespace wavebank {
namespace {

std::string whole_content(const File& file) {
  std::string bytes(file.size(), '\0');
  bytes.resize(file.read_at(0, bytes));
  return bytes;
}

// No shell is involved, and no file name: all goes through temporary files that are already open.
std::string converted_picture(std::string_view svg, const std::string& kind,
                              const std::string& name) {
  const std::array streams{File::temporary(), File::temporary(), File::temporary()};
  streams[STDIN_FILENO].write_at(0, svg);
  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  for (int stream = 0; stream < std::ssize(streams); ++stream) {
    ::posix_spawn_file_actions_adddup2(&actions, streams[stream].descriptor(), stream);
  }
  // A PNG gets two pixels for each of the page's, for a fine screen or for print.
  std::array<std::string, 3> words{"rsvg-convert", "--format=" + kind,
                                   kind == "png" ? "--zoom=2" : "--zoom=1"};
  const std::array<char*, 4> argv{words[0].data(), words[1].data(), words[2].data(), nullptr};
  pid_t child = 0;
  const int error = ::posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
  ::posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT) {
    fail(
        "{}: a .{} is made by rsvg-convert, which is missing; install librsvg2-bin (on Debian and "
        "Ubuntu), or write an .svg",
        name, kind);
  }
  errno = error;
  if (error != 0) fail_system(name, "start rsvg-convert");
  int status = 0;
  while (::waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  std::string bytes = whole_content(streams[STDOUT_FILENO]);
  if (status != 0 || bytes.empty()) {
    const std::string said = whole_content(streams[STDERR_FILENO]);
    fail("{}: rsvg-convert failed{}{}; write an .svg instead", name, said.empty() ? "" : ": ",
         said.substr(0, said.find('\n')));
  }
  return bytes;
}

}  // namespace

const std::vector<std::string> picture_kinds{"svg", "png", "pdf"};

void write_picture(const Output& output, std::string_view svg, const std::string& kind) {
  if (kind == picture_kinds.front()) return output.file().write(svg);
  output.refuse_terminal("--to svg");
  output.file().write(converted_picture(svg, kind, output.name()));
}

}  // namespace wavebank
