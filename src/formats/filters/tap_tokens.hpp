#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The first step of reading taps from plain text: lines, and the words and marks on each.
namespace wavebank {

struct TapToken {
  std::string text;  // a word, a number, or one of = [ ] ; ,
  std::optional<double> value;
  std::size_t field = 0;   // how many tabs and other separators stand before it on its line
  std::size_t offset = 0;  // where it starts in that field

  bool is(std::string_view mark) const { return text == mark; }
  bool is_word() const { return !value && text.find_first_of("=[];,") != 0; }
};

struct TapLine {
  std::size_t number = 0;  // from 1
  std::vector<TapToken> tokens;
};

// The lines that hold something besides comments. Typographic signs are made plain, and a line that
// ends in MATLAB's "..." is joined to the next.
std::vector<TapLine> tap_lines(std::string_view text, const std::string& file);

}  // namespace wavebank
