#pragma once

#include <string>
#include <string_view>

#include "io/input.hpp"

namespace wavebank {

// Whether these first bytes of a file are UTF-16 or UTF-32 text, with or without a mark.
bool is_wide_text(std::string_view start);

// Removes a byte-order mark, and converts UTF-16 and UTF-32 to UTF-8. Other encodings are left as
// they are, since delimiters and digits are ASCII in all of them; names go through valid_utf8.
Input narrowed(Input text);

// As much of the text as is valid in that encoding.
std::string utf8_from(const char* encoding, std::string_view text);

// The text itself if it is UTF-8, else what it means in Windows-1252.
std::string valid_utf8(std::string_view text);

// Spells out, as in \x1B or \u009B, whatever a terminal would obey rather than show: control
// characters, marks that reverse the text's direction, and bytes that are not UTF-8. With
// `keep_lines`, tabs and the ends of lines stay as they are.
std::string with_controls_escaped(std::string_view text, bool keep_lines = false);

}  // namespace wavebank
