#include "formats/filters/load.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <utility>

#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "base/words.hpp"
#include "formats/filters/aliases.hpp"
#include "formats/filters/catalogue.hpp"
#include "formats/filters/tap_table.hpp"
#include "io/encoding.hpp"

namespace wavebank {
namespace {

bool is_existing_file(const std::string& path) {
  std::error_code ignored;
  const std::filesystem::file_status status = std::filesystem::status(path, ignored);
  return exists(status) && !is_directory(status);
}

// "bior4.5" has a dot, but is a mistyped name and not a path.
bool looks_like_path(const std::string& text) {
  const std::string extension = lower_case(std::filesystem::path(text).extension().string());
  return text == "-" || text.find('/') != std::string::npos ||
         (extension.size() > 1 && extension[1] >= 'a' && extension[1] <= 'z');
}

// The names of version 1.0 come before a user's file of the same name. Later names come after it,
// so that adding one never changes what a command means.
bool comes_before_files(const std::string& name) {
  static constexpr std::array families{"haar", "db",   "sym",    "coif",    "bior",
                                       "rbio", "dmey", "farras", "filters", "dualtree"};
  return std::ranges::count(families, name.substr(0, name.find_first_of("0123456789"))) != 0;
}

// Whether a brace opens a line, or a quoted key. MATLAB's af{1} has neither.
bool is_json_text(std::string_view text) {
  for (std::size_t at = text.find('{'); at != text.npos; at = text.find('{', at + 1)) {
    const std::size_t before = text.substr(0, at).find_last_not_of(" \t");
    const std::size_t after = text.find_first_not_of(" \t\r\n", at + 1);
    if (before == text.npos || text[before] == '\n' || text[before] == '/') return true;
    if (after != text.npos && text[after] == '"') return true;
  }
  return false;
}

// One column is a scaling filter, and several are analysis filters.
FilterFile file_of_table(const TapTable& table, const std::string& where) {
  std::vector<Filter> columns = table.analysis;
  columns.insert(columns.end(), table.synthesis.begin(), table.synthesis.end());
  Json json;
  if (columns.size() == 1) {
    json["scaling"] = columns[0];
  } else if (columns.size() == 2 || table.synthesis.empty()) {
    json["analysis"] = columns;
  } else {
    json = {{"analysis", table.analysis}, {"synthesis", table.synthesis}};
  }
  FilterFile file = filter_file_from_json(json, where);
  if (!json.contains("synthesis")) file.columns = std::move(columns);
  return file;
}

}  // namespace

std::vector<std::string> catalogue_names() {
  std::vector<std::string> names;
  for (const CatalogueFile& file : catalogue_files()) names.emplace_back(file.name);
  return names;
}

FilterFile read_filter_file(Input input, const Warn& note) {
  const std::string where = input.name();
  // Checked first, since a wide encoding is converted whole.
  if (input.peek(limits::json_bytes + 1).size() > limits::json_bytes) {
    fail("{}: is larger than {} MiB, the limit for a filter file", where, limits::json_bytes >> 20);
  }
  const std::string text = valid_utf8(narrowed(std::move(input)).peek(limits::json_bytes + 1));
  if (is_json_text(text)) return filter_file_from_json(parse_json(text, where), where);
  return file_of_table(read_tap_table(text, where, note), where);
}

FilterFile catalogue_file(const std::string& name) {
  const auto file = std::ranges::find(catalogue_files(), name, &CatalogueFile::name);
  return filter_file_from_json(parse_json(file->json, name), name);
}

FilterFile load_filter_file(const std::string& name_or_path, const Warn& note) {
  const std::string name = lower_case(name_or_path);
  const bool is_file = is_existing_file(name_or_path);
  std::vector<std::string> names = catalogue_names();
  if (std::ranges::count(names, name) != 0 && (comes_before_files(name) || !is_file)) {
    return catalogue_file(name);
  }
  if (is_file || looks_like_path(name_or_path)) {
    Input input = Input::open(name_or_path);
    const std::string stem = std::filesystem::path(input.name()).stem().string();
    FilterFile file = read_filter_file(std::move(input), note);
    if (file.set.name.empty()) file.set.name = valid_utf8(stem);
    return file;
  }
  for (const FilterAlias& alias : filter_aliases()) {
    names.push_back(alias.name);
    if (alias.name != name) continue;
    note(fmt::format("{} is {} here; {}", name, alias.bank, alias.difference));
    return catalogue_file(alias.bank);
  }
  fail<UsageError>("no filter or file is named '{}'; {}", name_or_path,
                   suggestion(name, names, "'wavebank filters list' shows the names"));
}

FilterSet load_filter_set(const std::string& name_or_path, const Warn& note) {
  const Warn ignore = [](const std::string&) {};
  return load_filter_file(name_or_path, note ? note : ignore).usable_set(name_or_path);
}

Bank load_bank(const std::string& name_or_path) {
  FilterSet set = load_filter_set(name_or_path);
  if (set.is_dual_tree()) {
    fail<UsageError>("{}: is a dual-tree set of four banks; name a single bank", name_or_path);
  }
  return std::move(set.banks.front());
}

DualTreeBanks load_dual_tree(const std::string& name_or_path) {
  const FilterSet set = load_filter_set(name_or_path);
  if (!set.is_dual_tree()) {
    fail<UsageError>("{}: is a single bank; name a dual-tree set, such as 'dualtree'",
                     name_or_path);
  }
  return set.dual_tree();
}

}  // namespace wavebank
