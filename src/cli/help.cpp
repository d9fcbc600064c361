#include "cli/help.hpp"

#include <sstream>
#include <utility>

#include <fmt/core.h>

namespace wavebank {
namespace {

constexpr std::size_t page_width = 80;

}  // namespace

std::string filled(std::string start, const std::string& text, std::size_t indent) {
  std::string page;
  std::string line = std::move(start);
  if (!line.empty() && line.size() + 2 > indent) page = std::exchange(line, "") + '\n';
  line.resize(indent, ' ');
  std::istringstream words(text);
  for (std::string word; words >> word;) {
    if (line.size() > indent && line.size() + 1 + word.size() > page_width) {
      page += std::exchange(line, std::string(indent, ' ')) + '\n';
    }
    line += (line.size() > indent ? " " : "") + word;
  }
  return page + line + '\n';
}

std::string overview(std::span<const Command> commands) {
  std::string page =
      "wavebank: wavelet filter banks for 1-D signals\n\n"
      "  wavebank dwt speech.wav -f db4 -J 5 -o speech.npz\n"
      "  wavebank idwt speech.npz -o back.wav\n\n"
      "Commands:\n";
  for (const Command& command : commands) page += filled("  " + command.name, command.summary, 20);
  return page +
         "\n'wavebank COMMAND --help' gives examples and options, 'man wavebank' the whole\n"
         "reference, and 'wavebank --version' the version.\n";
}

std::string help(const Command& command) {
  std::string page = filled("", command.summary + ".", 0) + '\n';
  for (const std::string& example : command.examples) page += fmt::format("  {}\n", example);
  page += fmt::format("\nUsage: wavebank {} [OPTIONS]{}{}\n", command.name,
                      command.operands.empty() ? "" : " ", command.operands);
  for (const OptionGroup& group : command.groups) {
    page += fmt::format("\n{}:\n", group.title);
    for (const Option& option : group.options) {
      const std::string letter = option.letter != 0 ? fmt::format("-{},", option.letter) : "";
      const std::string value = option.value.empty() ? "" : " " + option.value;
      page += filled(fmt::format("  {:3} {}{}", letter, option.name, value), option.help, 26);
    }
  }
  std::istringstream paragraphs(command.notes);
  for (std::string paragraph; std::getline(paragraphs, paragraph);) {
    page += '\n' + filled("", paragraph, 0);
  }
  return page;
}

}  // namespace wavebank
