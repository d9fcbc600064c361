#include "cli/batch_plan.hpp"

#include <algorithm>
#include <filesystem>
#include <limits>
#include <unordered_map>

#include "base/errors.hpp"
#include "cli/options.hpp"
#include "formats/archives/gzip.hpp"
#include "io/encoding.hpp"

namespace wavebank {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> listed_inputs(const Arguments& arguments) {
  std::vector<std::string> inputs = arguments.operands();
  const auto path = arguments.text("--files-from");
  if (!path) {
    arguments.no_effect({"--null"}, "without --files-from, the list that -0 describes");
    if (inputs.empty()) fail<UsageError>("a batch needs inputs; name them, or give --files-from");
    return inputs;
  }
  refuse_terminal_input(*path, "file names");
  const char separator = arguments.has("--null") ? '\0' : '\n';
  Input list = separator == '\0' ? Input::open(*path) : narrowed(Input::open(*path));
  const std::string text = list.read_string(std::numeric_limits<std::size_t>::max());
  if (separator != '\0' && text.find('\0') != std::string::npos) {
    fail<UsageError>("{}: holds NUL bytes; if they separate the names, add -0", list.name());
  }
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find(separator, start), text.size());
    std::string name = text.substr(start, end - start);
    if (separator == '\n' && name.ends_with('\r')) name.pop_back();
    if (!name.empty()) inputs.push_back(std::move(name));
  }
  return inputs;
}

std::pair<std::uint64_t, std::uint64_t> chosen_shard(const Arguments& arguments) {
  const std::string typed = arguments.text("--shard").value_or("1/1");
  const std::size_t slash = std::min(typed.find('/'), typed.size());
  const auto shard = parse_whole(typed.substr(0, slash));
  const auto shards = parse_whole(typed.substr(std::min(slash + 1, typed.size())));
  if (shard < 1 || shard > shards) arguments.reject("--shard", "give K/N, with K from 1 to N");
  return {*shard, *shards};
}

// The path made absolute, with no dots and no closing slash. Links are not followed, so that
// outputs have the names that the user knows.
fs::path plain_path(const fs::path& here, const std::string& input) {
  const fs::path path = (here / input).lexically_normal();
  return path.has_filename() ? path : path.parent_path();
}

fs::path common_parent(const fs::path& here, const std::vector<std::string>& inputs) {
  fs::path common = plain_path(here, inputs.front()).parent_path();
  for (const std::string& input : inputs) {
    const fs::path parent = plain_path(here, input).parent_path();
    while (std::ranges::mismatch(common, parent).in1 != common.end()) common = common.parent_path();
  }
  return common;
}

}  // namespace

std::vector<BatchEntry> plan_batch(const Arguments& arguments, const TaskKind& kind,
                                   InputSet& inputs) {
  if (arguments.has("--output"))
    fail<UsageError>("-o names one output; with --out-dir, leave it out");
  const auto [shard, shards] = chosen_shard(arguments);
  const std::vector<std::string> names = listed_inputs(arguments);
  if (names.empty()) return {};
  const fs::path here = fs::current_path();
  const fs::path parent = common_parent(here, names);
  const fs::path folder = *arguments.text("--out-dir");

  std::vector<BatchEntry> entries;
  std::unordered_map<std::string, std::size_t> owners;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] == "-") fail<UsageError>("standard input has no name to give an output; use -o");
    protect_input(inputs, names[i]);
    const fs::path path = plain_path(here, names[i]);
    fs::path stem = folder / path.lexically_relative(parent);
    std::error_code ignored;
    if (!fs::is_directory(path, ignored)) stem = without_gz(stem).replace_extension();
    const std::string output = stem.string() + kind.extension(names[i]);
    if (const auto [owner, first] = owners.emplace(output, i); !first) {
      fail<UsageError>("{} and {} would both be written to {}; rename one, or run them apart",
                       names[owner->second], names[i], output);
    }
    if (i % shards == shard - 1) entries.push_back({names[i], output});
  }
  return entries;
}

std::vector<BatchEntry> plan_gathering(const Arguments& arguments, InputSet& inputs) {
  const auto [shard, shards] = chosen_shard(arguments);
  const std::vector<std::string> names = listed_inputs(arguments);
  const std::string output = arguments.text("--output").value_or("-");
  std::vector<BatchEntry> entries;
  for (std::size_t i = 0; i < names.size(); ++i) {
    protect_input(inputs, names[i]);
    if (i % shards == shard - 1) entries.push_back({names[i], output});
  }
  return entries;
}

}  // namespace wavebank
