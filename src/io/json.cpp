#include "io/json.hpp"

#include <algorithm>
#include <set>
#include <sstream>
#include <utility>
#include <vector>

#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "io/encoding.hpp"

namespace wavebank {

void check_json_size(std::size_t bytes, const std::string& name) {
  if (bytes > limits::json_bytes) {
    fail("{}: is larger than {} MiB, the limit for JSON", name, limits::json_bytes >> 20);
  }
}

namespace {

// What the parser says, without its error number, its place and its echo of the input.
std::string parser_complaint(std::string_view message) {
  const std::size_t dash = message.find(" - ");
  if (dash != std::string_view::npos) message.remove_prefix(dash + 3);
  std::string complaint(message.substr(0, message.find("; last read")));
  if (const std::size_t rest = complaint.find("; "); rest != std::string::npos)
    complaint[rest] = ',';
  return complaint;
}

// Names the mistakes that come of pasting from a paper or a programming language. The parser
// stopped at the first byte of `rest`.
std::string_view syntax_advice(std::string_view before, std::string_view rest) {
  const auto at = [&](auto... starts) { return (rest.starts_with(starts) || ...); };
  before = before.substr(0, before.find_last_not_of(" \t\r\n") + 1);
  if (at("\u2212", "\u2013", "\u2014")) return "type the minus sign as a plain -";
  if (at("\u201C", "\u201D", "\u2018", "'")) return "use plain double quotes";
  if (at("\u00A0")) return "replace the no-break space with a plain one";
  if (at("]", "}") && before.ends_with(',')) return "remove the comma before it";
  if (at(".") || before.ends_with('.')) return "write a digit on both sides of a decimal point";
  if (at("`")) return "remove the ``` lines around the JSON";
  if (at("+")) return "leave out the plus sign";
  if (at("#", "%")) return "start a comment with //";
  if (at("N", "I")) return "numbers must be finite";
  return "check the commas, quotes and brackets there";
}

// Builds the value, and throws at the first fault with its line. The library's own builder knows no
// lines, and takes time quadratic in an object's keys if it is to keep their order.
class JsonBuilder : public nlohmann::json_sax<Json> {
 public:
  JsonBuilder(std::string_view text, std::string name)
      : text_(text), name_(std::move(name)), stream_(std::string(text)) {}

  Json build() {
    // The parser would take a NUL for the end of the text.
    if (const std::size_t nul = text_.find('\0'); nul != std::string_view::npos) {
      fail_at(nul, "holds a NUL byte, so it is not JSON text; check that this is the right file");
    }
    Json::sax_parse(stream_, this, Json::input_format_t::json, true, true);
    return std::move(root_);
  }

  bool null() override { return add(nullptr); }
  bool boolean(bool value) override { return add(value); }
  bool number_integer(number_integer_t value) override { return add(value); }
  bool number_unsigned(number_unsigned_t value) override { return add(value); }
  bool number_float(number_float_t value, const string_t& /*text*/) override { return add(value); }
  bool string(string_t& value) override { return add(std::move(value)); }
  bool binary(binary_t& /*value*/) override { return false; }  // text has none
  bool start_object(std::size_t /*size*/) override { return descend(Json::object()); }
  bool start_array(std::size_t /*size*/) override { return descend(Json::array()); }
  bool end_object() override { return ascend(); }
  bool end_array() override { return ascend(); }

  bool key(string_t& key) override {
    if (!open_.back().keys.insert(key).second) {
      fail_here(fmt::format("the key {} stands twice; keep one", Json(key).dump()));
    }
    open_.back().value->get_ref<Json::object_t&>().emplace_back(std::move(key), nullptr);
    return true;
  }

  bool parse_error(std::size_t bytes_read, const std::string& /*token*/,
                   const Json::exception& error) override {
    if (dynamic_cast<const Json::out_of_range*>(&error) != nullptr) {
      fail_here("a number is too large for double precision; check its exponent");
    }
    if (bytes_read > text_.size()) {
      fail_at(text_.size() - 1, "the JSON ends early; look for a missing bracket or quote");
    }
    const std::size_t offset = bytes_read - 1;
    const std::size_t column = offset - (text_.substr(0, offset).rfind('\n') + 1) + 1;
    fail_at(offset, fmt::format("not valid JSON at column {} ({}); {}", column,
                                parser_complaint(error.what()),
                                syntax_advice(text_.substr(0, offset), text_.substr(offset))));
  }

 private:
  // An object or array whose end has not come yet.
  struct Open {
    Json* value;
    std::set<std::string> keys;
  };

  Json& next_place() {
    if (open_.empty()) return root_;
    Json& parent = *open_.back().value;
    return parent.is_array() ? parent.emplace_back() : parent.back();
  }

  bool add(Json value) {
    next_place() = std::move(value);
    return true;
  }

  bool descend(Json empty) {
    open_.push_back({&(next_place() = std::move(empty))});
    if (std::ssize(open_) > limits::json_depth) {
      fail_here(fmt::format("is nested more than {} deep, the limit", limits::json_depth));
    }
    return true;
  }

  bool ascend() {
    open_.pop_back();
    return true;
  }

  [[noreturn]] void fail_at(std::size_t offset, std::string_view fault) const {
    fail("{}:{}: {}", name_, 1 + std::ranges::count(text_.substr(0, offset), '\n'), fault);
  }

  [[noreturn]] void fail_here(std::string_view fault) const {
    const std::streamoff bytes_read = stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in);
    fail_at(bytes_read - 1, fault);
  }

  std::string_view text_;
  std::string name_;
  std::istringstream stream_;
  Json root_;
  std::vector<Open> open_;
};

}  // namespace

Json parse_json(std::string_view text, const std::string& name) {
  check_json_size(text.size(), name);
  if (text.find_first_not_of(" \t\r\n") == std::string_view::npos) {
    fail("{}: is empty; it should hold JSON", name);
  }
  return JsonBuilder(text, name).build();
}

Json read_json(Input input) {
  // Checked first, since a wide encoding is converted whole.
  check_json_size(input.peek(limits::json_bytes + 1).size(), input.name());
  Input text = narrowed(std::move(input));
  return parse_json(valid_utf8(text.peek(limits::json_bytes + 1)), text.name());
}

}  // namespace wavebank
