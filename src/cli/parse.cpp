// The one use of CLI11. It only sorts the words, because its conversions take 010 for 8, and -1 for
// the largest number.

#include <algorithm>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "base/errors.hpp"
#include "base/words.hpp"
#include "cli/arguments.hpp"

namespace wavebank {
namespace {

[[noreturn]] void fail_unknown_option(const Command& command, const std::string& word,
                                      const std::vector<std::string>& names) {
  const std::string typed = word.substr(0, word.find('='));
  const std::string see = fmt::format("see wavebank {} --help", command.name);
  // Without their dashes, which would make any two options look alike.
  std::vector<std::string> bare(names.size());
  std::ranges::transform(names, bare.begin(),
                         [](const std::string& name) { return name.substr(2); });
  const std::string near = typed.starts_with("--") ? nearest(typed.substr(2), bare) : "";
  fail<UsageError>("{} has no option {}; {}", command.name, typed,
                   near.empty() ? see : fmt::format("did you mean '--{}'?", near));
}

}  // namespace

Arguments::Arguments(const Command& command, std::span<const std::string> words)
    : command_(command.name) {
  CLI::App app;
  app.set_help_flag();
  app.allow_extras();
  std::vector<std::string> names;
  for (const OptionGroup& group : command.groups) {
    for (const Option& option : group.options) {
      const std::string forms =
          option.letter != 0 ? fmt::format("-{},{}", option.letter, option.name) : option.name;
      CLI::Option* added = option.value.empty() ? app.add_flag(forms)->disable_flag_override()
                                                : app.add_option(forms)->expected(1);
      added->allow_extra_args(false)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
      names.push_back(option.name);
    }
  }

  // CLI11 takes -0 for a negative number, and would read on past "--".
  const auto separator = std::ranges::find(words, "--");
  std::vector<std::string> reversed(words.begin(), separator);
  std::ranges::reverse(reversed);
  if (std::ranges::count(names, "--null") > 0) std::ranges::replace(reversed, "-0", "--null");
  try {
    app.parse(reversed);
  } catch (const CLI::ParseError& error) {
    const std::string what = error.what();
    fail<UsageError>(
        "{}; see wavebank {} --help",
        what.ends_with("missing") ? what.substr(0, what.find(':')) + " needs a value" : what,
        command.name);
  }

  const auto is_short_option = [&](const std::string& word) {
    return word.size() == 2 && word[0] == '-' && app.get_option_no_throw(word) != nullptr;
  };
  for (const std::string& name : names) {
    const CLI::Option& option = *app.get_option(name);
    if (option.count() == 0) continue;
    const std::string& value = values_[name] = option.results().back();
    if (value.empty() || value.starts_with("--") || is_short_option(value))
      fail<UsageError>("{} needs a value", name);
    if (std::ranges::count(option.results(), value) != std::ssize(option.results())) {
      fail<UsageError>("{} is given twice; give it once, with commas if it takes a list", name);
    }
  }
  operands_ = app.remaining();
  for (const std::string& word : operands_) {
    if (word.size() > 1 && word.starts_with('-')) fail_unknown_option(command, word, names);
  }
  if (separator != words.end()) operands_.insert(operands_.end(), separator + 1, words.end());
  if (command.operands.empty() && !operands_.empty()) {
    fail<UsageError>("{} takes options only, not '{}'; see wavebank {} --help", command.name,
                     operands_.front(), command.name);
  }
}

}  // namespace wavebank
