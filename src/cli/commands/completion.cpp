// Completion scripts for bash, zsh and fish, made from the table of commands. Each script matches
// the words before the cursor against the names in that table.

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include <wavebank/bank.hpp>

#include "base/errors.hpp"
#include "base/names.hpp"
#include "cli/arguments.hpp"
#include "io/output.hpp"

namespace wavebank {
namespace {

enum class Shell { bash, zsh, fish };
constexpr Names<Shell, 3> shells{{"bash", "zsh", "fish"}};

// What may stand as an option's value or as an operand.
struct Offer {
  std::string words;  // parted by spaces; $filters stands for the catalogue
  bool files = false;
  bool folders = false;
};

std::string spaced(const std::vector<std::string>& words) {
  return fmt::to_string(fmt::join(words, " "));
}

Offer value_offer(const Option& option) {
  if (option.name == "--filter") return {.words = "$filters", .files = true};
  return {spaced(option.choices), option.value == "FILE" || option.value == "PATH",
          option.value == "DIR"};
}

Offer operand_offer(const Command& command) {
  if (command.operands == "SHELL") return {spaced(shells.all())};
  if (std::string choices = command.operands; choices.find('|') != std::string::npos) {
    std::ranges::replace(choices, '|', ' ');
    return {choices};
  }
  const bool filters = command.operands.find("FILTER") != std::string::npos;
  return {filters ? "$filters" : "", !command.operands.empty()};
}

std::vector<Option> offered_options(const Command& command) {
  std::vector<Option> options{{"--help", 'h', "", "Show examples and options"}};
  for (const OptionGroup& group : command.groups) {
    options.insert(options.end(), group.options.begin(), group.options.end());
  }
  return options;
}

// The commands with each alias as one more.
std::vector<Command> offered_commands() {
  std::vector<Command> commands;
  for (Command command : all_commands()) {
    commands.push_back(command);
    command.name = command.alias;
    if (!command.name.empty()) commands.push_back(command);
  }
  return commands;
}

// For "" and for a family such as "filters ", the words that may follow, with their summaries.
auto command_menus() {
  std::map<std::string, std::map<std::string, std::string>> menus;
  for (const Command& command : offered_commands()) {
    const std::size_t space = command.name.find(' ');
    if (space == std::string::npos) {
      menus[""][command.name] = command.summary;
      continue;
    }
    const std::string member = command.name.substr(space + 1);
    menus[command.name.substr(0, space + 1)][member] = command.summary;
    std::string& members = menus[""][command.name.substr(0, space)];
    members += (members.empty() ? "" : ", ") + member;
  }
  return menus;
}

// An option's help, short enough for a menu and safe in single quotes and in zsh's brackets.
std::string menu_text(const std::string& help) {
  std::string text = help.substr(0, std::min(help.find(" (default:"), help.find(". ")));
  std::erase_if(text, [](char c) { return c == '\'' || c == '\\' || c == '[' || c == ']'; });
  return text;
}

std::string bash_action(const Offer& offer) {
  return fmt::format("words=\"{}\"{}{}", offer.words, offer.files ? "; compopt -o default" : "",
                     offer.folders ? "; compopt -o dirnames" : "");
}

std::string bash_case(const Command& command) {
  std::string text = fmt::format("  '{} '*)\n    case $previous in\n", command.name);
  std::vector<std::string> names;
  for (const Option& option : offered_options(command)) {
    names.push_back(option.name);
    if (option.value.empty()) continue;
    const std::string letter = option.letter != 0 ? fmt::format("-{}|", option.letter) : "";
    text += fmt::format("    {}{}) {} ;;\n", letter, option.name, bash_action(value_offer(option)));
  }
  return text +
         fmt::format("    *) if [[ $2 == -* ]]; then words='{}'; else {}; fi ;;\n    esac ;;\n",
                     spaced(names), bash_action(operand_offer(command)));
}

std::string bash_script() {
  std::string cases;
  for (const auto& [typed, menu] : command_menus()) {
    std::vector<std::string> words;
    for (const auto& [word, summary] : menu) words.push_back(word);
    cases += fmt::format("  '{}') words='{}' ;;\n", typed, spaced(words));
  }
  for (const Command& command : offered_commands()) cases += bash_case(command);
  return fmt::format(R"(_wavebank() {{
  local IFS=$' \t\n' filters='{}' words=
  local typed="${{COMP_WORDS[*]:1:COMP_CWORD-1}} " previous=$3
  [[ $previous == = ]] && previous=${{COMP_WORDS[COMP_CWORD-2]}}
  case ${{typed# }} in
{}  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}}
complete -F _wavebank wavebank
)",
                     spaced(catalogue_names()), cases);
}

std::string zsh_action(const Offer& offer) {
  if (offer.folders) return "_files -/";
  if (offer.words.empty()) return offer.files ? "_files" : " ";
  return fmt::format("{{compadd {}{}}}", offer.words, offer.files ? " || _files" : "");
}

std::string zsh_case(const Command& command) {
  std::string text =
      fmt::format("  '{0} '*)\n    shift {1} words; (( CURRENT -= {1} ))\n    _arguments -S",
                  command.name, std::ranges::count(command.name, ' ') + 1);
  for (const Option& option : offered_options(command)) {
    const bool flag = option.value.empty();
    const std::string rest =
        fmt::format("[{}]", menu_text(option.help)) +
        (flag ? "" : fmt::format(":{}:{}", option.value, zsh_action(value_offer(option))));
    text += fmt::format(" \\\n      '{}{}{}'", option.name, flag ? "" : "=", rest);
    if (option.letter != 0) text += fmt::format(" '-{}{}{}'", option.letter, flag ? "" : "+", rest);
  }
  if (!command.operands.empty()) {
    text += fmt::format(" \\\n      '*:operand:{}'", zsh_action(operand_offer(command)));
  }
  return text + " ;;\n";
}

std::string zsh_script() {
  std::string cases;
  for (const auto& [typed, menu] : command_menus()) {
    cases += fmt::format("  '{}')\n    menu=(", typed);
    for (const auto& [word, summary] : menu) {
      cases += fmt::format("\n      '{}:{}'", word, menu_text(summary));
    }
    cases += ")\n    _describe command menu ;;\n";
  }
  for (const Command& command : offered_commands()) cases += zsh_case(command);
  return fmt::format(R"(#compdef wavebank
_wavebank() {{
  local -a menu filters=({})
  local typed="${{words[2,CURRENT-1]}} "
  case ${{typed# }} in
{}  esac
}}
if [[ $funcstack[1] == _wavebank ]]; then _wavebank "$@"; else compdef _wavebank wavebank; fi
)",
                     spaced(catalogue_names()), cases);
}

// In double quotes, so that $filters is expanded while it is still set.
std::string fish_action(const Offer& offer) {
  return fmt::format("{} -a \"{}\"", offer.files ? "-F" : "-f",
                     offer.folders ? "(__fish_complete_directories)" : offer.words);
}

std::string fish_lines(const Command& command) {
  const std::string start =
      fmt::format("complete -c wavebank -n '__wavebank_typed \"{} *\"'", command.name);
  const Offer operands = operand_offer(command);
  std::string text;
  for (const Option& option : offered_options(command)) {
    text += fmt::format("{} -l {} -d '{}'", start, option.name.substr(2), menu_text(option.help));
    if (option.letter != 0) text += fmt::format(" -s {}", option.letter);
    text += option.value.empty() ? "\n" : fmt::format(" -r {}\n", fish_action(value_offer(option)));
  }
  // -F here would bring files to every option too; they are offered unless -f forbids it.
  return text + fmt::format("{}{} -a \"{}\"\n", start, operands.files ? "" : " -f", operands.words);
}

std::string fish_script() {
  std::string text = fmt::format(R"(function __wavebank_typed
    set -l words (commandline -opc) ''
    string match -q -- $argv[1] "$words[2..]"
end
set -l filters {}
)",
                                 spaced(catalogue_names()));
  for (const auto& [typed, menu] : command_menus()) {
    for (const auto& [word, summary] : menu) {
      text += fmt::format("complete -c wavebank -n '__wavebank_typed \"{}\"' -f -a {} -d '{}'\n",
                          typed, word, menu_text(summary));
    }
  }
  for (const Command& command : offered_commands()) text += fish_lines(command);
  return text;
}

int run_completion(const Arguments& arguments) {
  const auto& operands = arguments.operands();
  const auto shell = shells.find(operands.size() == 1 ? operands[0] : "");
  if (!shell) fail<UsageError>("completion takes one shell; give bash, zsh or fish");
  if (shell == Shell::bash) write_output({}, bash_script());
  if (shell == Shell::zsh) write_output({}, zsh_script());
  if (shell == Shell::fish) write_output({}, fish_script());
  return exit_done;
}

}  // namespace

Command completion_command() {
  return {"completion",
          "SHELL",
          "Print the completion script for bash, zsh or fish",
          {"source <(wavebank completion bash)", "wavebank completion fish > wavebank.fish"},
          "It completes commands, options, their values, filter names and files. Installing "
          "wavebank puts these scripts where the shells look for them.",
          {},
          run_completion};
}

}  // namespace wavebank
