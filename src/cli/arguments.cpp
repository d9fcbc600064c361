#include "cli/arguments.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <mutex>
#include <set>

#include <fmt/format.h>

#include "base/errors.hpp"
#include "base/words.hpp"
#include "cli/console.hpp"

namespace wavebank {
namespace {

template <class Number>
std::optional<Number> parse_all(std::string_view text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

}  // namespace

std::optional<std::uint64_t> parse_whole(std::string_view text) {
  return parse_all<std::uint64_t>(text);
}

void Arguments::reject(const std::string& option, std::string_view problem) const {
  fail<UsageError>("{} {}: {}", option, text(option).value_or(""), problem);
}

void Arguments::no_effect(const std::vector<std::string>& options, std::string_view when) const {
  static std::mutex mutex;
  static std::set<std::string> said;
  const std::scoped_lock lock(mutex);
  for (const std::string& option : options) {
    const std::string warning = fmt::format("{} has no effect {}", option, when);
    if (has(option) && said.insert(warning).second) console::warn(warning);
  }
}

std::optional<std::string> Arguments::text(const std::string& option) const {
  if (!has(option)) return std::nullopt;
  return values_.at(option);
}

std::vector<std::string> Arguments::list(const std::string& option) const {
  std::vector<std::string> items;
  if (!has(option)) return items;
  const std::string& typed = values_.at(option);
  for (std::size_t start = 0, end = 0; start <= typed.size(); start = end + 1) {
    end = std::min(typed.find(',', start), typed.size());
    start = std::min(typed.find_first_not_of(' ', start), end);
    if (start == end) reject(option, "an item is empty; separate them with single commas");
    items.push_back(typed.substr(start, end - start));
  }
  return items;
}

std::optional<double> Arguments::number(const std::string& option) const {
  if (!has(option)) return std::nullopt;
  const auto value = parse_all<double>(values_.at(option));
  if (!value || !std::isfinite(*value)) reject(option, "not a number; write it like 0.5 or 1e-3");
  if (*value < 0) reject(option, "must not be negative");
  return value;
}

std::optional<double> Arguments::positive(const std::string& option) const {
  if (number(option) == 0) reject(option, "must be above 0");
  return number(option);
}

std::optional<std::uint64_t> Arguments::whole(const std::string& option, std::uint64_t least,
                                              std::uint64_t most) const {
  if (!has(option)) return std::nullopt;
  const auto value = parse_whole(values_.at(option));
  if (value > most) reject(option, fmt::format("past the limit of {}", most));
  if (value < least) reject(option, fmt::format("give a whole number, {} or more", least));
  return value;
}

std::optional<std::string> Arguments::choice(const std::string& option,
                                             const std::vector<std::string>& choices) const {
  if (!has(option)) return std::nullopt;
  std::string typed = lower_case(values_.at(option));
  if (std::ranges::count(choices, typed) == 0) {
    const std::string all = fmt::format("give one of {}", fmt::join(choices, ", "));
    reject(option, "unknown; " + suggestion(typed, choices, all));
  }
  return typed;
}

}  // namespace wavebank
