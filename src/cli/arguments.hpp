#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/names.hpp"
#include "cli/command.hpp"

namespace wavebank {

// What was typed after a command's name. Options go by their long names, and a value is checked
// when it is asked for: so a command asks for all of them before it starts work.
class Arguments {
 public:
  // Throws UsageError.
  Arguments(const Command& command, std::span<const std::string> words);

  const std::string& command() const { return command_; }
  const std::vector<std::string>& operands() const { return operands_; }
  bool has(const std::string& option) const { return values_.contains(option); }

  std::optional<std::string> text(const std::string& option) const;
  // Split at commas.
  std::vector<std::string> list(const std::string& option) const;
  // Finite, and not negative.
  std::optional<double> number(const std::string& option) const;
  std::optional<double> positive(const std::string& option) const;
  std::optional<std::uint64_t> whole(
      const std::string& option, std::uint64_t least,
      std::uint64_t most = std::numeric_limits<std::uint64_t>::max()) const;
  // One of `choices`, typed in any letter case.
  std::optional<std::string> choice(const std::string& option,
                                    const std::vector<std::string>& choices) const;

  template <class Enum, std::size_t Count>
  std::optional<Enum> choice(const std::string& option, const Names<Enum, Count>& names) const {
    return names.find(choice(option, names.all()).value_or(""));
  }

  // Throws "OPTION VALUE: PROBLEM".
  [[noreturn]] void reject(const std::string& option, std::string_view problem) const;
  // Warns "OPTION has no effect WHEN", once, for each of the options that was given. It is no
  // error, since scripts pass one set of options for files of several kinds.
  void no_effect(const std::vector<std::string>& options, std::string_view when) const;

 private:
  std::string command_;
  std::vector<std::string> operands_;
  std::map<std::string, std::string> values_;
};

// Decimal digits and nothing else.
std::optional<std::uint64_t> parse_whole(std::string_view text);

}  // namespace wavebank
