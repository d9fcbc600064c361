#include "formats/workbooks/xlsx.hpp"

#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "base/words.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/cells/text_output.hpp"
#include "formats/tables/text_signal.hpp"
#include "formats/workbooks/workbook.hpp"

namespace wavebank {
namespace {

// Shared strings and skipped columns make the text of a sheet larger than its XML.
constexpr std::uint64_t most_sheet_text_bytes = std::uint64_t{4} << 30;
// A sheet with fewer numbers is a cover or notes, unless no sheet has more.
constexpr std::size_t least_data_numbers = 4;
// How many other sheets a message lists.
constexpr std::size_t most_listed_sheets = 12;

// The number that a text spells, with either decimal mark; NaN for a mark of a missing value.
std::optional<double> number_in_text(std::string_view text) {
  const auto value = parse_number(trimmed(text), '.');
  return value ? value : parse_number(trimmed(text), ',');
}

// Counts no further than least_data_numbers. Numbers that are stored as text count too.
std::size_t count_sheet_numbers(const Workbook& book, const Sheet& sheet) {
  using enum SheetCell::Holds;
  std::size_t count = 0;
  book.read(sheet, [&](const SheetCell& cell) {
    const bool spelt = cell.holds == text && std::isfinite(number_in_text(cell.text).value_or(NAN));
    if (cell.holds == number || cell.holds == uncomputed || spelt) ++count;
    return count < least_data_numbers;
  });
  return count;
}

std::string listed_sheets(std::vector<std::string> names) {
  if (names.size() > most_listed_sheets) {
    names.resize(most_listed_sheets);
    names.emplace_back("...");
  }
  for (std::string& name : names) name = fmt::format("'{}'", name);
  return alternatives(names);
}

const Sheet& named_sheet(const Workbook& book, const std::string& wanted, const std::string& file) {
  const auto& sheets = book.sheets();
  std::vector<std::string> names(sheets.size());
  std::ranges::transform(sheets, names.begin(), &Sheet::name);
  // No two sheets differ only in case.
  const auto named = std::ranges::find(names, lower_case(wanted), lower_case);
  if (named != names.end()) return sheets[named - names.begin()];
  std::size_t number = 0;
  const char* end = wanted.data() + wanted.size();
  if (std::from_chars(wanted.data(), end, number).ptr == end && number - 1 < sheets.size()) {
    return sheets[number - 1];
  }
  fail("{}: has no sheet '{}'; give --sheet {}, or a number from 1 to {}", file, wanted,
       listed_sheets(names), sheets.size());
}

// The first visible sheet with data, or else the first hidden one.
const Sheet& first_sheet_with_data(const Workbook& book, const std::string& file,
                                   const Warn& warn) {
  std::vector<const Sheet*> with_data;
  const Sheet* with_few_numbers = nullptr;
  for (const bool hidden : {false, true}) {
    if (!with_data.empty()) break;
    for (const Sheet& sheet : book.sheets()) {
      if (sheet.hidden != hidden || with_data.size() > most_listed_sheets + 1) continue;
      const std::size_t numbers = count_sheet_numbers(book, sheet);
      if (numbers == least_data_numbers) with_data.push_back(&sheet);
      if (numbers > 0 && with_few_numbers == nullptr) with_few_numbers = &sheet;
    }
  }
  if (with_data.empty() && with_few_numbers != nullptr) return *with_few_numbers;
  if (with_data.empty()) fail("{}: has no sheet with numbers; check the file", file);
  std::vector<std::string> others;
  for (const Sheet* sheet : std::span(with_data).subspan(1)) others.push_back(sheet->name);
  if (!others.empty()) {
    warn(fmt::format("{}: sheet '{}' is read, as the first with data; --sheet chooses it, or {}",
                     file, with_data.front()->name, listed_sheets(others)));
  }
  return *with_data.front();
}

// Makes a text fit in one line, and stay text if a spreadsheet opens what is written from it.
void make_plain_cell(std::string& text) {
  // XML cannot hold most control characters, so a workbook spells them as _x000D_.
  for (std::size_t at = 0; (at = text.find("_x00", at)) != text.npos; ++at) {
    const bool control = at + 6 < text.size() && text[at + 6] == '_' && text[at + 4] <= '1';
    if (control) text.replace(at, 7, " ");
  }
  std::ranges::replace_if(text, [](unsigned char c) { return c < ' '; }, ' ');
  text = std::string(trimmed(text));
  const bool like_formula = text.find_first_of("=+-@") == 0 && !number_in_text(text);
  if (like_formula && std::ranges::any_of(text, is_letter)) text.insert(0, 1, '\'');
}

// A sheet as CSV, and the options with which to read that.
struct SheetText {
  Input input;
  ReadOptions options;
};

SheetText sheet_as_text(const Workbook& book, const Sheet& sheet, const std::string& name,
                        ReadOptions options) {
  const bool comma = options.table.decimal == ',';
  options.table.delimiter = comma ? ';' : ',';
  File file = File::temporary();
  TextOutput out(file, *options.table.delimiter);
  std::uint64_t row = 1, column = 1, bytes = 0, first_uncomputed = 0;
  bool has_fractions = false;
  book.read(sheet, [&](SheetCell& cell) {
    if (cell.row > row) column = 1;
    bytes += cell.row - row + cell.column - column + cell.text.size();
    if (bytes > most_sheet_text_bytes) {
      fail("{}: passes the limit of {} GiB as text; split it", name, most_sheet_text_bytes >> 30);
    }
    for (; row < cell.row; ++row) out.put('\n');
    for (; column < cell.column; ++column) out.put_delimiter();
    if (cell.holds == SheetCell::Holds::uncomputed && first_uncomputed == 0) first_uncomputed = row;
    if (cell.holds != SheetCell::Holds::number || !is_digit(cell.text.back()))
      make_plain_cell(cell.text);
    if (cell.holds == SheetCell::Holds::number) {
      has_fractions = has_fractions || cell.text.find('.') != cell.text.npos;
      if (comma) std::ranges::replace(cell.text, '.', ',');
    }
    out.put_cell(cell.text);
    return true;
  });
  out.put('\n');
  out.flush();
  if (first_uncomputed > 0) {
    options.warn(fmt::format(
        "{}:{}: formulas with no stored result are read as empty; open the workbook in a "
        "spreadsheet and save it",
        name, first_uncomputed));
  }
  // Only where all fractions are stored as text is the decimal mark left to be found.
  if (has_fractions && !comma) options.table.decimal = '.';
  ::lseek(file.descriptor(), 0, SEEK_SET);
  return {Input(std::move(file), name), std::move(options)};
}

class SheetReader final : public SignalReader {
 public:
  explicit SheetReader(SheetText sheet) : table_(read_text(std::move(sheet.input), sheet.options)) {
    info_ = table_->info();
    info_.kind = "xlsx";
  }

  std::size_t read(Frames& frames, std::size_t count) override {
    return table_->read(frames, count);
  }
  std::unique_ptr<SignalWriter> rewriter(const File& out, const RewriteStyle& style) override {
    return table_->rewriter(out, style);
  }

 private:
  std::unique_ptr<SignalReader> table_;
};

SheetText chosen_sheet_as_text(Input& input, const ReadOptions& options) {
  const std::string& file = input.name();
  if (!is_zip(input)) fail("{}: is not an .xlsx workbook; leave out --from", file);
  const Workbook book(input);
  const Sheet& sheet = options.table.sheet ? named_sheet(book, *options.table.sheet, file)
                                           : first_sheet_with_data(book, file, options.warn);
  return sheet_as_text(book, sheet, fmt::format("{}[{}]", file, sheet.name), options);
}

}  // namespace

bool is_xlsx(Input& input) {
  if (!is_zip(input)) return false;
  const ZipReader zip(input);
  return std::ranges::any_of(zip.members(), [](const ZipMember& member) {
    const std::string name = lower_case(member.name);
    return name.find("workbook") != name.npos && name.ends_with(".xml.rels");
  });
}

std::unique_ptr<SignalReader> read_xlsx(Input input, const ReadOptions& options) {
  return std::make_unique<SheetReader>(chosen_sheet_as_text(input, options));
}

}  // namespace wavebank
