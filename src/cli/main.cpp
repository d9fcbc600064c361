#include <fcntl.h>

#include <algorithm>
#include <csignal>
#include <new>
#include <span>

#include "base/errors.hpp"
#include "base/system.hpp"
#include "base/words.hpp"
#include "cli/arguments.hpp"
#include "cli/console.hpp"
#include "cli/help.hpp"
#include "cli/interrupt.hpp"
#include "engine/kernels/kernels.hpp"
#include "io/output.hpp"

namespace wavebank {
namespace {

bool asks_for_help(std::span<const std::string> words) {
  return std::any_of(words.begin(), std::ranges::find(words, "--"),
                     [](const std::string& word) { return word == "--help" || word == "-h"; });
}

int print(std::string_view text) {
  write_output({}, text);
  return exit_done;
}

// For words that name no command: the help of a family such as "filters", or a suggestion.
int explain(const std::vector<Command>& commands, const std::vector<std::string>& words) {
  std::vector<Command> family;
  std::vector<std::string> names;
  for (const Command& command : commands) {
    if (command.name.starts_with(words[0] + ' ')) family.push_back(command);
    names.push_back(command.name.substr(0, command.name.find(' ')));
  }
  if (words[0].starts_with('-')) {
    fail<UsageError>("the command comes first, before {}; see wavebank --help", words[0]);
  }
  if (family.empty()) {
    fail<UsageError>("unknown command '{}'; {}", words[0],
                     suggestion(words[0], names, "see wavebank --help"));
  }
  if (words.size() == 1 || asks_for_help(words)) return print(overview(family));
  names.resize(family.size());
  std::ranges::transform(family, names.begin(), &Command::name);
  const std::string typed = words[0] + ' ' + words[1];
  fail<UsageError>("unknown command '{}'; {}", typed,
                   suggestion(typed, names, "see wavebank --help"));
}

int dispatch(std::vector<std::string> words) {
  const std::string_view instruction_set = kernels().name;
  const std::vector<Command> commands = all_commands();
  if (!words.empty() && words[0] == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  if (words.empty() || asks_for_help({words.data(), 1})) return print(overview(commands));
  if (words[0] == "options" && asks_for_help(words)) return print(help_on_shared_options());
  if (words[0] == "--version" || words[0] == "-V") {
    return print(fmt::format("wavebank {} ({})\n", WAVEBANK_VERSION, instruction_set));
  }
  for (const Command& command : commands) {
    const bool two_words = words.size() > 1 && command.name == words[0] + ' ' + words[1];
    if (!two_words && command.name != words[0] &&
        (command.alias.empty() || command.alias != words[0])) {
      continue;
    }
    const auto rest = std::span(words).subspan(two_words ? 2 : 1);
    if (asks_for_help(rest)) return print(help(command));
    const Arguments arguments(command, rest);
    console::set_quiet(arguments.has("--quiet"));
    return command.run(arguments);
  }
  return explain(commands, words);
}

// If standard input, output or error is closed, the first file that we open would take its number
// and receive its data. So /dev/null takes the number, opened in the wrong direction so that any
// use of it still fails.
void hold_standard_descriptors() {
  for (const int descriptor : {0, 1, 2}) {
    if (::fcntl(descriptor, F_GETFD) < 0)
      ::open("/dev/null", descriptor == 0 ? O_WRONLY : O_RDONLY);
  }
}

int report(std::string_view message, ExitCode code) {
  console::error(message);
  return code;
}

}  // namespace
}  // namespace wavebank

int main(int argc, char** argv) {
  using namespace wavebank;
  try {
    keep_freed_memory();
    silence_libraries();
    hold_standard_descriptors();
    handle_signals();
    return dispatch({argv + 1, argv + argc});
  } catch (const ClosedPipe&) {
    die_of(SIGPIPE);
  } catch (const CheckFailed& error) {
    return report(error.what(), exit_check_failed);
  } catch (const UsageError& error) {
    return report(error.what(), exit_usage);
  } catch (const std::bad_alloc&) {
    return report("out of memory; try fewer levels, channels or jobs", exit_unusable);
  } catch (const std::exception& error) {
    return report(error.what(), exit_unusable);
  }
}
