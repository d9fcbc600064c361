#include "formats/workbooks/workbook.hpp"

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <map>
#include <optional>

#include "base/errors.hpp"
#include "base/words.hpp"
#include "formats/workbooks/xml.hpp"

namespace wavebank {
namespace {

// The size of a sheet in Excel. More rows are read too, as long as none is skipped.
constexpr std::uint64_t sheet_rows = 1 << 20, sheet_columns = 1 << 14;
// A longer text is cut. It is no number, and too long for a name.
constexpr std::size_t most_cell_bytes = 1024;
constexpr std::size_t most_shared_string_bytes = std::size_t{128} << 20;
// Of the sheets, relationships and number formats. Excel allows fewer than this many styles.
constexpr std::size_t most_workbook_entries = 1 << 16, most_cell_styles = 1 << 20;

template <class Number>
std::optional<Number> cell_number(std::string_view text) {
  Number value{};
  const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (fault != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

bool is_xml_true(std::string_view text) { return text == "1" || text == "true"; }

void append_to_cell(std::string& text, std::string_view piece) {
  std::size_t count = std::min(piece.size(), most_cell_bytes - text.size());
  while (count > 0 && count < piece.size() && (piece[count] & 0xC0) == 0x80) --count;  // UTF-8
  text += piece.substr(0, count);
}

void check_entry_count(const ZipReader& zip, std::size_t count, std::size_t most) {
  if (count <= most) return;
  fail("{}: has more sheets or styles than the limit of {}; save the sheet as CSV", zip.name(),
       most);
}

// Names of parts are compared without regard to case, and some writers use backslashes.
std::string part_key(std::string_view name) {
  std::string key = lower_case(name);
  std::ranges::replace(key, '\\', '/');
  return key.substr(key.starts_with('/') ? 1 : 0);
}

struct Relationship {
  std::string type, path;  // the last word of the type, such as "worksheet"
};

// The parts that the part in `folder` refers to, by their identifiers.
std::map<std::string, Relationship> read_relationships(const ZipReader& zip, const ZipMember& list,
                                                       const std::filesystem::path& folder) {
  constexpr std::size_t most_bytes = 256;  // as for the names in the archive
  std::map<std::string, Relationship> found;
  for_each_element(zip, list, [&](std::string_view element, const XmlAttributes& attributes) {
    if (element != "Relationship") return;
    const std::string_view type = attributes["Type"].substr(0, most_bytes);
    found[std::string(attributes["Id"].substr(0, most_bytes))] = {
        std::string(type.substr(type.rfind('/') + 1)),
        (folder / attributes["Target"].substr(0, most_bytes)).lexically_normal()};
    check_entry_count(zip, found.size(), most_workbook_entries);
  });
  return found;
}

}  // namespace

// A string is the text of its <t> elements, less those that spell out its pronunciation.
class Workbook::StringsHandler final : public XmlHandler {
 public:
  explicit StringsHandler(Workbook& book) : book_(book) {}

  void open(std::string_view element, const XmlAttributes& /*attributes*/) override {
    phonetic_ |= element == "rPh";
    in_text_ = element == "t" && !phonetic_;
  }

  void text(std::string_view piece) override {
    if (in_text_) append_to_cell(string_, piece);
  }

  void close(std::string_view element) override {
    in_text_ = false;
    phonetic_ &= element != "rPh";
    if (element != "si") return;
    book_.strings_.insert(book_.strings_.end(), string_.begin(), string_.end());
    book_.string_starts_.push_back(book_.strings_.size());
    string_.clear();
    if (book_.strings_.size() + 4 * book_.string_starts_.size() > most_shared_string_bytes) {
      fail("{}: its texts pass the limit of {} MiB; save the sheet as CSV", book_.zip_.name(),
           most_shared_string_bytes >> 20);
    }
  }

 private:
  Workbook& book_;
  std::string string_;
  bool in_text_ = false, phonetic_ = false;
};

// A cell is <c r="B2" s="STYLE" t="TYPE"> around a value <v>, a formula <f> or a string <is>. Rows
// and cells need not state their place, and then follow the one before.
class Workbook::SheetHandler final : public XmlHandler {
 public:
  SheetHandler(const Workbook& book, const Sheet& sheet,
               const std::function<bool(SheetCell&)>& take)
      : book_(book), sheet_(sheet), take_(take) {}

  bool is_done() const override { return done_; }

  void open(std::string_view element, const XmlAttributes& attributes) override {
    if (element == "c" && in_data_) {
      open_cell(attributes);
    } else if (element == "v" || element == "t") {
      in_value_ = in_data_ && !phonetic_;
    } else if (element == "row" && in_data_) {
      open_row(attributes["r"]);
    } else {
      has_formula_ |= element == "f";
      phonetic_ |= element == "rPh";
      in_data_ |= element == "sheetData";
    }
  }

  void text(std::string_view piece) override {
    if (in_value_) append_to_cell(cell_.text, piece);
  }

  void close(std::string_view element) override {
    in_value_ = false;
    if (element == "c" && in_data_ && !done_) close_cell();
    phonetic_ &= element != "rPh";
    in_data_ &= element != "sheetData";
  }

 private:
  void expect(bool holds, std::string_view fault) const {
    if (holds) return;
    fail("{}: sheet '{}' is damaged at row {}: {}; restore the workbook from a copy",
         book_.zip_.name(), sheet_.name, cell_.row, fault);
  }

  void open_row(std::string_view stated) {
    const std::uint64_t next = cell_.row + 1;
    const std::uint64_t row =
        stated.empty() ? next : cell_number<std::uint64_t>(stated).value_or(0);
    expect(row >= next && row <= std::max(next, sheet_rows), "the next row is out of place");
    cell_.row = row;
    cell_.column = 0;
  }

  void open_cell(const XmlAttributes& attributes) {
    std::uint64_t column = 0;
    for (const char letter : attributes["r"].substr(0, 4)) {
      if (letter < 'A' || letter > 'Z') break;
      column = 26 * column + (letter - 'A' + 1);
    }
    if (column == 0) column = cell_.column + 1;
    expect(cell_.row > 0 && column > cell_.column && column <= sheet_columns,
           "a cell is out of place");
    cell_.column = column;
    cell_.text.clear();
    const std::string_view type = attributes["t"];
    shared_ = type == "s";
    cell_.holds = type.empty() || type == "n" ? SheetCell::Holds::number : SheetCell::Holds::text;
    if (type == "d") cell_.holds = SheetCell::Holds::date;
    const std::size_t style = cell_number<std::size_t>(attributes["s"]).value_or(0);
    shows_ = style < book_.styles_.size() ? book_.styles_[style] : Shows::number;
    has_formula_ = false;
  }

  void close_cell() {
    const bool is_number = cell_.holds == SheetCell::Holds::number;
    if (shared_ && !cell_.text.empty()) {
      const auto index = cell_number<std::size_t>(cell_.text);
      expect(index && *index < book_.string_starts_.size() - 1, "a cell's text is missing");
      cell_.text.assign(book_.strings_.begin() + book_.string_starts_[*index],
                        book_.strings_.begin() + book_.string_starts_[*index + 1]);
    } else if (is_number && shows_ != Shows::number) {
      const double days = cell_number<double>(cell_.text).value_or(-1);
      if (auto date = cell_date_text(days, shows_, book_.from_1904_)) {
        cell_.text = std::move(*date);
        cell_.holds = SheetCell::Holds::date;
      }
    }
    if (cell_.text.empty()) {
      if (!is_number || !has_formula_) return;
      cell_.holds = SheetCell::Holds::uncomputed;
    }
    done_ = !take_(cell_);
  }

  const Workbook& book_;
  const Sheet& sheet_;
  const std::function<bool(SheetCell&)>& take_;
  SheetCell cell_;
  Shows shows_ = Shows::number;
  bool shared_ = false, has_formula_ = false;
  bool in_data_ = false, in_value_ = false, phonetic_ = false, done_ = false;
};

// The package names its main part, and that names the others: their file names mean nothing.
Workbook::Workbook(Input& input) : zip_(input) {
  std::filesystem::path main = "xl/workbook.xml";
  for (const auto& [id, link] : read_relationships(zip_, part("_rels/.rels"), "")) {
    if (link.type == "officeDocument") main = link.path;
  }
  const auto folder = main.parent_path();
  const auto links =
      read_relationships(zip_, part(folder / "_rels" / (main.filename() += ".rels")), folder);
  for_each_element(
      zip_, part(main), [&](std::string_view element, const XmlAttributes& attributes) {
        if (element == "workbookPr") from_1904_ |= is_xml_true(attributes["date1904"]);
        if (element != "sheet") return;
        const auto link = links.find(std::string(attributes["id"]));
        const bool has_cells = link != links.end() && link->second.type == "worksheet";
        Sheet& sheet = sheets_.emplace_back();
        append_to_cell(sheet.name, attributes["name"]);
        sheet.part = has_cells ? &part(link->second.path) : nullptr;
        sheet.hidden = !attributes["state"].empty() && attributes["state"] != "visible";
        check_entry_count(zip_, sheets_.size(), most_workbook_entries);
      });
  // Some writers refer to these two even where they have left them out as empty.
  const auto linked = [&](std::string_view type) -> const ZipMember* {
    const auto link = std::ranges::find(links, type, [](auto& entry) { return entry.second.type; });
    return link != links.end() ? find_part(link->second.path) : nullptr;
  };
  if (const ZipMember* styles = linked("styles")) read_styles(*styles);
  if (const ZipMember* strings = linked("sharedStrings")) {
    StringsHandler handler(*this);
    parse_xml(zip_, *strings, handler);
  }
}

const ZipMember* Workbook::find_part(const std::string& path) const {
  const auto key = [](const ZipMember& member) { return part_key(member.name); };
  const auto member = std::ranges::find(zip_.members(), part_key(path), key);
  return member != zip_.members().end() ? &*member : nullptr;
}

const ZipMember& Workbook::part(const std::string& path) const {
  const ZipMember* member = find_part(path);
  if (member == nullptr) {
    fail("{}: is not a whole workbook: it has no {}; restore it from a copy", zip_.name(), path);
  }
  return *member;
}

// A cell's style is an index into the list <cellXfs>. The number formats stand before that list.
void Workbook::read_styles(const ZipMember& styles) {
  std::map<std::uint64_t, Shows> custom;
  std::string list;
  for_each_element(zip_, styles, [&](std::string_view element, const XmlAttributes& attributes) {
    if (element == "numFmts" || element.ends_with("Xfs") || element == "dxfs") list = element;
    const std::uint64_t id = cell_number<std::uint64_t>(attributes["numFmtId"]).value_or(0);
    if (element == "numFmt" && list == "numFmts") {
      custom[id] = format_code_shows(attributes["formatCode"]);
      check_entry_count(zip_, custom.size(), most_workbook_entries);
    } else if (element == "xf" && list == "cellXfs") {
      styles_.push_back(custom.contains(id) ? custom[id] : built_in_format_shows(id));
      check_entry_count(zip_, styles_.size(), most_cell_styles);
    }
  });
}

void Workbook::read(const Sheet& sheet, const std::function<bool(SheetCell&)>& take) const {
  if (sheet.part == nullptr) return;
  SheetHandler handler(*this, sheet, take);
  parse_xml(zip_, *sheet.part, handler);
}

}  // namespace wavebank
