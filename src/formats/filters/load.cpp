// From what a user types, a name or a path, to banks.
#include <filesystem>

#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "base/words.hpp"
#include "formats/filters/catalogue.hpp"
#include "formats/filters/filter_file.hpp"
#include "io/encoding.hpp"

namespace wavebank {
namespace {

// "bior4.5" has a dot and is still a slip for a name.
bool is_meant_as_path(const std::string& text) {
  std::error_code ignored;
  const std::filesystem::file_status status = std::filesystem::status(text, ignored);
  if (exists(status) && !is_directory(status)) return true;
  const std::string extension = lower_case(std::filesystem::path(text).extension().string());
  return text == "-" || text.find('/') != std::string::npos ||
         (extension.size() > 1 && extension[1] >= 'a' && extension[1] <= 'z');
}

}  // namespace

std::vector<std::string> catalogue_names() {
  std::vector<std::string> names;
  for (const CatalogueFile& file : catalogue_files()) names.emplace_back(file.name);
  return names;
}

FilterSet load_filter_set(const std::string& name_or_path) {
  const std::string name = lower_case(name_or_path);
  for (const CatalogueFile& file : catalogue_files()) {
    if (file.name == name) return filter_set_from_json(parse_json(file.json, name), name);
  }
  if (!is_meant_as_path(name_or_path)) {
    fail<UsageError>(
        "no filter or file is named '{}'; {}", name_or_path,
        suggestion(name, catalogue_names(), "'wavebank filters list' shows the names"));
  }
  Input input = Input::open(name_or_path);
  const std::string where = input.name();
  FilterSet set = filter_set_from_json(read_json(std::move(input)), where);
  if (set.name.empty()) set.name = valid_utf8(std::filesystem::path(where).stem().string());
  return set;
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
