#include "cli/help.hpp"

#include <algorithm>
#include <sstream>
#include <utility>

#include <fmt/format.h>

#include "cli/signal_input.hpp"
#include "cli/tasks.hpp"

namespace wavebank {
namespace {

constexpr std::size_t page_width = 80;
// Stands for a space at which a line must not break.
constexpr char unbroken_space = '\x1F';

std::vector<OptionGroup> shared_options() {
  return {signal_input_options(), batch_options(), run_options()};
}

bool is_shared(const Option& option) {
  static const std::vector<OptionGroup> groups = shared_options();
  return std::ranges::any_of(groups, [&](const OptionGroup& group) {
    return std::ranges::count(group.options, option.help, &Option::help) > 0;
  });
}

std::string in_full(const OptionGroup& group) {
  std::string page = fmt::format("\n{}:\n", group.title);
  for (const Option& option : group.options) {
    const std::string letter = option.letter != 0 ? fmt::format("-{},", option.letter) : "";
    const std::string value = option.value.empty() ? "" : " " + option.value;
    page += filled(fmt::format("  {:3} {}{}", letter, option.name, value), option.help, 26);
  }
  return page;
}

std::string in_short(const OptionGroup& group) {
  std::vector<std::string> forms;
  for (const Option& option : group.options) {
    const std::string letter = option.letter != 0 ? fmt::format("-{}|", option.letter) : "";
    const std::string value =
        option.choices.empty() ? option.value : fmt::format("{}", fmt::join(option.choices, "|"));
    forms.push_back(letter + option.name + (value.empty() ? "" : unbroken_space + value));
  }
  std::string lines = filled("  " + group.title, fmt::format("{}", fmt::join(forms, ", ")), 19);
  std::ranges::replace(lines, unbroken_space, ' ');
  return lines;
}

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
      "  wavebank denoise speech.wav -o clean.wav\n"
      "  wavebank plot ecg.csv -o ecg.svg\n"
      "  wavebank dwt speech.wav -f db4 -J 5 | wavebank idwt -o back.wav\n";
  std::string heading;
  for (const Command& command : commands) {
    if (command.heading != heading) page += fmt::format("\n{}:\n", heading = command.heading);
    page += filled("  " + command.name, command.summary, 20);
  }
  return page +
         "\n'wavebank COMMAND --help' gives examples and options, 'man wavebank' the whole\n"
         "reference, and 'wavebank --version' the version.\n";
}

std::string help(const Command& command) {
  std::string page = filled("", command.summary + ".", 0) + '\n';
  for (const std::string& example : command.examples) page += fmt::format("  {}\n", example);
  page += fmt::format("\nUsage: wavebank {} [OPTIONS]{}{}\n", command.name,
                      command.operands.empty() ? "" : " ", command.operands);
  std::string shared;
  for (const OptionGroup& group : command.groups) {
    if (std::ranges::all_of(group.options, is_shared)) {
      shared += in_short(group);
    } else {
      page += in_full(group);
    }
  }
  std::istringstream paragraphs(command.notes);
  for (std::string paragraph; std::getline(paragraphs, paragraph);) {
    page += '\n' + filled("", paragraph, 0);
  }
  if (shared.empty()) return page;
  return page + "\nShared options, which 'wavebank help options' explains:\n" + shared;
}

std::string help_on_shared_options() {
  std::string page = "Options that most commands take.\n";
  for (const OptionGroup& group : shared_options()) page += in_full(group);
  return page;
}

}  // namespace wavebank
