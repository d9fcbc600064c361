#include "formats/filters/tap_table.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <span>
#include <utility>

#include "bank/diagnose/repair_search.hpp"
#include "base/limits.hpp"
#include "base/words.hpp"
#include "formats/filters/tap_tokens.hpp"
#include "io/encoding.hpp"

namespace wavebank {
namespace {

// The numbers under one name, such as "af =". Each of its rows is a line with numbers only.
struct TapBlock {
  std::string name;
  std::vector<TapLine> rows;
  double factor = 1;       // MATLAB prints a common factor above small or large numbers
  bool bracketed = false;  // and with no semicolons, so that it may be one list over several lines
};

bool names_synthesis(const std::string& name) {
  static constexpr std::array names{"sf",   "synthesis", "lor",    "hir",
                                    "lo_r", "hi_r",      "rec_lo", "rec_hi"};
  return std::ranges::count(names, lower_case(name.substr(0, name.find_first_of("{(")))) != 0;
}

// Such as O.5 or NaN: a line that starts so has a bad tap, and is no title.
bool resembles_number(const TapToken& token) {
  const std::string word = lower_case(token.text);
  const auto foreign = std::ranges::count_if(word, [](char c) {
    return std::string_view("0123456789.e+-").find(c) == std::string_view::npos;
  });
  const std::size_t point = word.find('.');
  const bool has_decimals =
      point != std::string::npos && word.find_first_of("0123456789", point) == point + 1;
  return token.value || (has_decimals && foreign <= 1) || word.ends_with("nan") ||
         word.ends_with("inf") || word.starts_with('#');
}

// A title starts with a word. It may hold a number like the 2.6 of "Table 2.6", but not a tap.
bool is_title(std::span<const TapToken> tokens) {
  constexpr std::size_t most_title_decimals = 2;
  const auto is_tap = [](const TapToken& token) {
    const std::size_t point = token.text.find('.');
    return token.value && point != std::string::npos &&
           (std::abs(*token.value) < 1 || token.text.size() - point - 1 > most_title_decimals);
  };
  const auto first = std::ranges::find_if(
      tokens, [](const TapToken& token) { return token.value || token.is_word(); });
  return first != tokens.end() && !resembles_number(*first) && std::ranges::none_of(tokens, is_tap);
}

// MATLAB prints a wide matrix in parts, under "Columns 1 through 6" or "Column 7".
bool is_part_heading(std::span<const TapToken> tokens) {
  return tokens.size() > 1 && (tokens[0].is("Columns") || tokens[0].is("Column")) &&
         tokens[1].text.find_first_of("0123456789") == 0;
}

// Sorts the lines of a file into blocks of rows.
class TapParser {
 public:
  explicit TapParser(const std::string& file) : file_(file) {}

  void add(const TapLine& line) {
    std::span<const TapToken> tokens = line.tokens;
    if (tokens[0].is(">>")) return;  // a command typed at MATLAB's prompt
    // One word before an equals sign names a block. "Filters for N = 2" is a title.
    const auto equals = std::ranges::find(tokens, "=", &TapToken::text);
    if (depth_ == 0 && equals != tokens.end() && tokens[0].is_word() &&
        std::none_of(tokens.begin() + 1, equals, std::mem_fn(&TapToken::is_word))) {
      blocks_.push_back({tokens[0].text});
      next_row_ = 0;
      tokens = {equals + 1, tokens.end()};
    }
    if (tokens.empty()) return;
    if (tokens.size() == 2 && tokens[0].value && tokens[1].is("*")) {
      blocks_.back().factor = *tokens[0].value;
    } else if (is_part_heading(tokens)) {
      next_row_ = 0;
    } else if (!blocks_.back().rows.empty() || !is_title(tokens)) {
      add_numbers(tokens, line.number);
    }
  }

  std::vector<TapBlock> finish() {
    if (depth_ > 0) fail("{}: a [ is not closed; check that all the taps were copied", file_);
    std::erase_if(blocks_, [](const TapBlock& block) { return block.rows.empty(); });
    return std::move(blocks_);
  }

 private:
  void add_numbers(std::span<const TapToken> tokens, std::size_t line) {
    TapBlock& block = blocks_.back();
    for (const TapToken& token : tokens) {
      if (token.value) {
        if (next_row_ == block.rows.size()) block.rows.push_back({line});
        block.rows[next_row_].tokens.push_back(token);
        in_row_ = true;
      } else if (token.is("[")) {
        block.bracketed = ++depth_ == 1;
      } else if (token.is("]") && depth_ > 0) {
        --depth_;
        end_row();
      } else if (token.is(";") && depth_ > 0) {
        block.bracketed = false;
        end_row();
      } else if (!token.is(",") && !token.is(";")) {
        fail("{}:{}: '{}' is not a finite number; give only taps, with a column per filter", file_,
             line, valid_utf8(token.text.substr(0, 40)));
      }
    }
    // An inner list of Python runs to its bracket, and any list runs on after a comma.
    if (depth_ == 0 || (depth_ == 1 && !tokens.back().is(","))) end_row();
  }

  void end_row() { next_row_ += std::exchange(in_row_, false) ? 1 : 0; }

  const std::string& file_;
  std::vector<TapBlock> blocks_{1};
  std::size_t next_row_ = 0;
  bool in_row_ = false;
  int depth_ = 0;  // of brackets
};

std::size_t row_size(const TapLine& row) { return row.tokens.size(); }

// The column of a tap in a row with gaps: that of the tap of a full row that stands nearest to it.
std::size_t nearest_column(const TapToken& tap, const TapLine& full) {
  const auto distance = [&](const TapToken& other) {
    const auto apart = [](std::size_t a, std::size_t b) { return a > b ? a - b : b - a; };
    return std::pair(apart(tap.field, other.field), apart(tap.offset, other.offset));
  };
  return std::ranges::min_element(full.tokens, {}, distance) - full.tokens.begin();
}

// Columns may differ in length. One that starts late gets zeros in front, which keeps its delay.
std::vector<Filter> column_filters(const TapBlock& block, const std::string& file,
                                   const Warn& note) {
  const TapLine& full = *std::ranges::max_element(block.rows, {}, row_size);
  std::vector<Filter> filters(row_size(full));
  for (std::size_t r = 0; r < block.rows.size(); ++r) {
    const TapLine& row = block.rows[r];
    for (std::size_t i = 0, next = 0; i < row_size(row); ++i, ++next) {
      const std::size_t last = filters.size() - (row_size(row) - i);
      if (next < last) next = std::clamp(nearest_column(row.tokens[i], full), next, last);
      if (!filters[next].empty() && filters[next].size() < r) {
        fail(
            "{}:{}: column {} has no tap here, but has above and below; write a 0 if that is meant",
            file, block.rows[filters[next].size()].number, next + 1);
      }
      if (filters[next].size() < r) {
        note(fmt::format("{}:{}: column {} starts here, so it gets {} in front", file, row.number,
                         next + 1, counted(r, "zero")));
      }
      filters[next].resize(r);
      filters[next].push_back(*row.tokens[i].value);
    }
  }
  return filters;
}

std::vector<Filter> row_filters(const TapBlock& block) {
  std::vector<Filter> filters(block.rows.size());
  for (std::size_t r = 0; r < filters.size(); ++r) {
    for (const TapToken& tap : block.rows[r].tokens) filters[r].push_back(*tap.value);
  }
  return filters;
}

Filter joined(const std::vector<Filter>& parts) {
  Filter whole;
  for (const Filter& part : parts) whole.insert(whole.end(), part.begin(), part.end());
  return whole;
}

// Whether the first of several columns numbers the taps, as in most printed tables.
bool starts_with_index(const std::vector<Filter>& filters) {
  const Filter& first = filters.front();
  const auto breaks_count = [](double a, double b) { return b != a + 1 || a != std::round(a); };
  return filters.size() > 1 && first.size() > 2 &&
         std::ranges::adjacent_find(first, breaks_count) == first.end();
}

// Few banks have more channels than taps. Whether these rows hold one such, a filter per column.
bool is_wide_bank(const TapBlock& block, const std::string& file, const Warn& note) {
  const std::size_t width = row_size(block.rows[0]);
  if (width > limits::bank_channels ||
      std::ranges::count(block.rows, width, row_size) != std::ssize(block.rows)) {
    return false;
  }
  const std::vector<Filter> filters = column_filters(block, file, note);
  return starts_with_index(filters) ||
         fit_delay(Bank::from_analysis(filters)).error <= coarse_rounding_error;
}

std::vector<Filter> block_filters(const TapBlock& block, const std::string& file,
                                  const Warn& note) {
  const std::vector<TapLine>& rows = block.rows;
  const std::size_t width = row_size(*std::ranges::max_element(rows, {}, row_size));
  if (rows.size() == 1 ||
      (block.bracketed && width > rows.size() && row_size(rows.back()) < width)) {
    return {joined(row_filters(block))};
  }
  if (width > rows.size() && !is_wide_bank(block, file, note)) {
    note(
        fmt::format("{}: took each of the {} rows as a filter, since they are longer than the "
                    "columns",
                    file, rows.size()));
    return row_filters(block);
  }
  std::vector<Filter> filters = column_filters(block, file, note);
  if (starts_with_index(filters)) {
    note(file + ": left out the first column, which numbers the taps");
    filters.erase(filters.begin());
  }
  return filters;
}

}  // namespace

TapTable read_tap_table(std::string_view text, const std::string& file, const Warn& note) {
  TapParser parser(file);
  for (const TapLine& line : tap_lines(text, file)) parser.add(line);
  std::vector<TapBlock> blocks = parser.finish();

  // Beside longer blocks, a lone number such as "N = 4" is a parameter and no filter.
  const auto is_lone = [](const TapBlock& block) {
    return !block.name.empty() && block.rows.size() == 1 && row_size(block.rows[0]) == 1;
  };
  const bool tap_by_tap = std::ranges::all_of(blocks, is_lone);  // h(0) = 0.48, and so on
  TapTable table;
  for (const TapBlock& block : blocks) {
    if (!tap_by_tap && is_lone(block)) {
      note(fmt::format("{}:{}: left out {}, which is one number", file, block.rows[0].number,
                       block.name));
      continue;
    }
    std::vector<Filter>& side = names_synthesis(block.name) ? table.synthesis : table.analysis;
    for (Filter& filter : block_filters(block, file, note)) {
      side.push_back(scaled(std::move(filter), block.factor));
    }
  }
  if (table.analysis.empty() && table.synthesis.empty()) {
    fail("{}: holds no taps; give a column of numbers per filter, or a JSON filter file", file);
  }
  if (tap_by_tap) table = {{joined(table.analysis)}};
  return table;
}

}  // namespace wavebank
