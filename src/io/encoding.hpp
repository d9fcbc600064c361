#pragma once

#include <string>
#include <string_view>

#include "io/input.hpp"

namespace wavebank {

// Whether these first bytes of a file are UTF-16 or UTF-32 text, with or without a mark.
bool is_wide_text(std::string_view start);

// The same text with no byte-order mark, UTF-16 and UTF-32 turned into UTF-8. Other bytes pass as
// they are: delimiters and digits are ASCII in every code page, and valid_utf8 sees to the names.
Input narrowed(Input text);

// As much of the text as is valid in that encoding.
std::string utf8_from(const char* encoding, std::string_view text);

// The text itself if it is UTF-8, else what it means in Windows-1252.
std::string valid_utf8(std::string_view text);

}  // namespace wavebank
