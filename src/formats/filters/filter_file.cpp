#include "formats/filters/filter_file.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <nlohmann/json.hpp>

#include "bank/polynomial.hpp"
#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/words.hpp"

namespace wavebank {
namespace {

using KeyList = std::vector<std::string>;

KeyList operator+(KeyList keys, const KeyList& more) {
  keys.insert(keys.end(), more.begin(), more.end());
  return keys;
}

// These are functions and not constants, so that a bank can be loaded before main() starts.
KeyList label_keys() { return {"name", "source", "approximate", "decimation"}; }
KeyList pywavelets_keys() { return {"dec_lo", "dec_hi", "rec_lo", "rec_hi"}; }
KeyList dual_tree_levels() { return {"first_level", "later_levels"}; }
KeyList dual_tree_parts() { return {"re", "im"}; }
KeyList bank_keys() {
  return KeyList{"analysis", "synthesis", "synthesis_gain", "scaling"} + pywavelets_keys();
}

// A value of a filter file, which knows its place for the sake of messages.
class FilterNode {
 public:
  FilterNode(const Json& json, std::string file, std::string path = "")
      : json_(&json), file_(std::move(file)), path_(std::move(path)) {}

  const Json& json() const { return *json_; }
  bool has(const std::string& key) const { return json_->contains(key); }
  bool has_any(const KeyList& keys) const {
    return std::ranges::any_of(keys, [&](const std::string& key) { return has(key); });
  }

  FilterNode operator[](const std::string& key) const {
    if (!has(key)) refuse(fmt::format("\"{}\" is missing; add it", key));
    return {json_->at(key), file_, path_.empty() ? key : path_ + "." + key};
  }

  [[noreturn]] void refuse(std::string_view fault) const {
    fail("{}: {}{}{}", file_, path_, path_.empty() ? "" : ": ", fault);
  }

  void expect(bool holds, std::string_view wanted) const {
    if (!holds) refuse(fmt::format("found {}; expected {}", description(), wanted));
  }

  // Refuses any other key. If filter files know the key, the message says that it does not go
  // `with`.
  void allow_only(const KeyList& keys, std::string_view with) const {
    const KeyList known = keys + label_keys() + bank_keys() + dual_tree_levels();
    for (const auto& [key, value] : json_->items()) {
      if (std::ranges::count(keys, key) != 0) continue;
      if (std::ranges::count(known, key) != 0) {
        refuse(fmt::format("\"{}\" does not go with {}; remove one of them", key, with));
      }
      refuse(fmt::format("unknown key {}; {}", excerpt(key),
                         suggestion(key, known, "'wavebank filters show haar' prints an example")));
    }
  }

  std::string text() const {
    if (json_->is_null()) return "";
    expect(json_->is_string(), "text in quotes");
    return json_->get<std::string>();
  }

  bool flag() const {
    expect(json_->is_boolean(), "true or false");
    return json_->get<bool>();
  }

  double number() const {
    expect(json_->is_number(), json_->is_string() ? "a number, without quotes" : "a number");
    return json_->get<double>();
  }

  std::size_t decimation() const {
    const double factor = number();
    expect(factor == std::floor(factor) && factor >= 2 && factor <= limits::bank_channels,
           fmt::format("a whole number from 2 to {}", limits::bank_channels));
    return static_cast<std::size_t>(factor);
  }

  Filter filter() const {
    expect(json_->is_array(), "a list of taps, such as [0.5, 0.5]");
    Filter taps;
    for (const Json& tap : *json_) {
      taps.push_back(tap.is_number() ? tap.get<double>() : element(taps.size()).number());
    }
    return taps;
  }

  std::vector<Filter> filters() const {
    expect(json_->is_array(), "a list of filters, such as [[0.5, 0.5], [-0.5, 0.5]]");
    if (!json_->empty() && json_->front().is_number()) {
      refuse("is one filter; give a list of filters, or a lowpass alone as \"scaling\"");
    }
    std::vector<Filter> lists;
    while (lists.size() < json_->size()) lists.push_back(element(lists.size()).filter());
    return lists;
  }

  // Adds this place to whatever a constructor of Bank objects to.
  template <class Make, class... Arguments>
  Bank bank(Make make, Arguments... arguments) const {
    try {
      return make(std::move(arguments)...);
    } catch (const Error& error) {
      refuse(error.what());
    }
  }

 private:
  FilterNode element(std::size_t index) const {
    return {json_->at(index), file_, fmt::format("{}[{}]", path_, index)};
  }

  static std::string excerpt(const std::string& text) {
    return Json(text.substr(0, 40)).dump(-1, ' ', false, Json::error_handler_t::replace);
  }

  std::string description() const {
    if (json_->is_array()) return "a list";
    if (json_->is_object()) return "an object";
    return json_->is_string() ? excerpt(json_->get<std::string>()) : json_->dump();
  }

  const Json* json_;
  std::string file_;
  std::string path_;
};

// A bank as it was written, and in the common form.
struct PlacedBank {
  Bank bank;
  Draft unpadded;

  // How many zeros the common form put in front of the analysis lowpass.
  std::ptrdiff_t leading_zeros() const {
    return support(bank.analysis()[0]).begin - support(unpadded.analysis[0]).begin;
  }
};

PlacedBank bank_of_both_sides(const FilterNode& node, const std::vector<Filter>& analysis,
                              const std::vector<Filter>& synthesis) {
  return {node.bank([&] { return Bank(analysis, synthesis); }), {analysis, synthesis}};
}

PlacedBank bank_of_analysis(const FilterNode& node, const std::vector<Filter>& analysis) {
  const double gain = node.has("synthesis_gain") ? node["synthesis_gain"].number() : 1;
  const Bank bank = node.bank(Bank::from_analysis, analysis, gain);
  return {bank, bank};
}

// `others` are the keys that may stand beside those of the bank.
PlacedBank read_bank(const FilterNode& node, const KeyList& others) {
  const auto allow_only = [&](const KeyList& keys) {
    node.allow_only(others + keys, fmt::format("\"{}\"", keys.front()));
  };
  if (node.has("scaling")) {
    allow_only({"scaling", "synthesis_gain"});
    return bank_of_analysis(node,
                            node.bank(Bank::from_scaling, node["scaling"].filter()).analysis());
  }
  if (node.has("synthesis")) {
    allow_only({"synthesis", "analysis"});
    const std::vector<Filter> analysis = node["analysis"].filters();
    return bank_of_both_sides(node, analysis, node["synthesis"].filters());
  }
  if (node.has("analysis")) {
    allow_only({"analysis", "synthesis_gain"});
    return bank_of_analysis(node, node["analysis"].filters());
  }
  if (!node.has_any(pywavelets_keys())) {
    allow_only(bank_keys());
    node.refuse(R"(holds no filters; give "analysis", "scaling" or PyWavelets' four keys)");
  }
  node.allow_only(others + pywavelets_keys(), "PyWavelets' keys");
  const std::vector analysis{node["dec_lo"].filter(), node["dec_hi"].filter()};
  return bank_of_both_sides(node, analysis, {node["rec_lo"].filter(), node["rec_hi"].filter()});
}

// A tree is a bank in any form, or just the list of its analysis filters.
PlacedBank read_tree(const FilterNode& node) {
  return node.json().is_object() ? read_bank(node, {}) : bank_of_analysis(node, node.filters());
}

std::vector<Bank> read_dual_tree(const FilterNode& root) {
  root.allow_only(label_keys() + dual_tree_levels(), "a dual-tree set");
  std::vector<Bank> banks;
  for (const std::string& key : dual_tree_levels()) {
    const FilterNode level = root[key];
    level.expect(level.json().is_object(), R"(an object with "re" and "im")");
    level.allow_only(dual_tree_parts(), R"("re" and "im")");
    PlacedBank re = read_tree(level["re"]);
    PlacedBank im = read_tree(level["im"]);
    if (re.leading_zeros() != im.leading_zeros()) {
      level.refuse(
          "padding would move one tree against the other; add the zeros yourself, so that each "
          "bank has one even length L and delay L-1");
    }
    banks.push_back(std::move(re.bank));
    banks.push_back(std::move(im.bank));
  }
  for (std::size_t i = 1; i < banks.size(); ++i) {
    if (banks[i].channels() == banks[0].channels()) continue;
    root.refuse(fmt::format(
        "{}: has {} channels and {} has {}; all four banks need the same number",
        dual_tree_places[i], banks[i].channels(), dual_tree_places[0], banks[0].channels()));
  }
  return banks;
}

Json bank_to_json(const Bank& bank) {
  return {{"analysis", bank.analysis()}, {"synthesis", bank.synthesis()}};
}

// Like an indented dump, but a list of numbers stays on one line.
std::string laid_out(const Json& json, const std::string& indent) {
  if (!json.is_structured()) return json.dump();
  const bool one_line = json.is_array() && json.front().is_number();
  const std::string inner = indent + "  ";
  std::string text;
  for (const auto& [key, value] : json.items()) {
    if (!text.empty()) text += one_line ? ", " : ",";
    if (!one_line) text += "\n" + inner;
    if (json.is_object()) text += fmt::format("\"{}\": ", key);
    text += laid_out(value, inner);
  }
  if (!one_line) text += "\n" + indent;
  return json.is_array() ? "[" + text + "]" : "{" + text + "}";
}

}  // namespace

FilterSet FilterFile::usable_set(const std::string& where) && {
  if (decimation() != 2) {
    fail<UsageError>(
        "{}: is a bank for decimation by {}, and wavebank transforms with decimation by 2 only; "
        "wavebank verify-pr can check it",
        where, decimation());
  }
  return std::move(set);
}

FilterFile filter_file_from_json(const Json& json, const std::string& where) {
  const FilterNode root(json, where);
  root.expect(json.is_object(), R"(an object, such as {"scaling": [...]} or {"analysis": [...]})");
  FilterFile file;
  FilterSet& set = file.set;
  if (root.has("name")) set.name = root["name"].text();
  if (root.has("source")) set.source = root["source"].text();
  if (root.has("approximate")) set.approximate = root["approximate"].flag();
  const std::size_t decimation = root.has("decimation") ? root["decimation"].decimation() : 2;
  if (root.has_any(dual_tree_levels())) {
    if (decimation != 2) root["decimation"].refuse("a dual tree decimates by 2; remove this key");
    set.banks = read_dual_tree(root);
    return file;
  }
  PlacedBank placed = read_bank(root, label_keys());
  set.banks.push_back(std::move(placed.bank));
  file.unpadded = std::move(placed.unpadded);
  file.unpadded->decimation = decimation;
  if (root.has("scaling")) file.columns = {root["scaling"].filter()};
  return file;
}

FilterSet filter_set_from_json(const Json& json, const std::string& where) {
  return filter_file_from_json(json, where).usable_set(where);
}

Json to_json(const FilterSet& set) {
  Json json{{"name", set.name}};
  if (!set.source.empty()) json["source"] = set.source;
  if (set.approximate) json["approximate"] = true;
  if (!set.is_dual_tree()) {
    json.update(bank_to_json(set.banks.front()));
    return json;
  }
  for (std::size_t i = 0; i < set.banks.size(); ++i) {
    json[dual_tree_levels()[i / 2]][dual_tree_parts()[i % 2]] = bank_to_json(set.banks[i]);
  }
  return json;
}

std::string filter_file_text(const FilterSet& set) { return laid_out(to_json(set), "") + "\n"; }

}  // namespace wavebank
