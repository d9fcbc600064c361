#include "io/encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <utility>

#include "base/errors.hpp"

namespace wavebank {
namespace {

using namespace std::string_view_literals;

class Converter {
 public:
  Converter(const char* from, const char* to) : handle_(::iconv_open(to, from)) {
    if (reinterpret_cast<std::intptr_t>(handle_) == -1) fail_system(from, "convert text");
  }
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() { ::iconv_close(handle_); }

  // Converts as far as the text is valid, and leaves the rest in `text`.
  std::string convert(std::string_view& text) {
    std::string converted(4 * text.size(), '\0');
    char* in = const_cast<char*>(text.data());
    char* out = converted.data();
    std::size_t in_left = text.size();
    std::size_t out_left = converted.size();
    ::iconv(handle_, &in, &in_left, &out, &out_left);
    text.remove_prefix(text.size() - in_left);
    converted.resize(converted.size() - out_left);
    return converted;
  }

 private:
  iconv_t handle_;
};

const char* wide_encoding(std::string_view start) {
  if (start.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (start.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (start.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (start.starts_with("\xFE\xFF")) return "UTF-16BE";
  // With no mark, UTF-16 shows as ASCII with a zero after or before nearly every character.
  const auto ascii = [](char c) { return (c >= ' ' && c <= '~') || (c >= '\t' && c <= '\r'); };
  const std::size_t units = start.size() / 2;
  std::size_t little = 0;
  std::size_t big = 0;
  for (std::size_t i = 0; i < units; ++i) {
    little += ascii(start[2 * i]) && start[2 * i + 1] == '\0' ? 1 : 0;
    big += start[2 * i] == '\0' && ascii(start[2 * i + 1]) ? 1 : 0;
  }
  if (4 * std::max(little, big) <= 3 * units) return nullptr;
  return little > big ? "UTF-16LE" : "UTF-16BE";
}

Input transcoded(Input text, const char* encoding) {
  Converter converter(encoding, "UTF-8");
  File copy = File::temporary();
  std::uint64_t written = 0;
  for (std::string_view rest; !(rest = text.peek(1 << 16)).empty();) {
    const std::size_t offered = rest.size();
    const std::string converted = converter.convert(rest);
    if (rest.size() == offered) {
      fail("{}: is not valid {} text at byte {}; save it again as UTF-8", text.name(), encoding,
           text.position());
    }
    copy.write_at(written, converted);
    written += converted.size();
    text.skip(offered - rest.size());
  }
  return {std::move(copy), text.name()};
}

// The code and the size of the UTF-8 character at the start of the text. The size is 0 if none is.
std::pair<char32_t, std::size_t> first_utf8_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const std::size_t size = std::countl_one(lead);
  if (size == 0) return {lead, 1};
  if (size == 1 || size > std::min<std::size_t>(4, text.size())) return {};
  char32_t code = lead & 0x7F >> size;
  for (const char byte : text.substr(1, size - 1)) {
    if ((byte & 0xC0) != 0x80) return {};
    code = code << 6 | (byte & 0x3F);
  }
  constexpr std::array<char32_t, 3> least_codes{0x80, 0x800, 0x10000};
  return {code, code < least_codes[size - 2] ? 0 : size};
}

// The controls past ASCII, the separators of lines, and the marks that embed another direction.
bool is_unicode_control(char32_t code) {
  return (code >= 0x80 && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069);
}

}  // namespace

bool is_wide_text(std::string_view start) { return wide_encoding(start) != nullptr; }

Input narrowed(Input text) {
  if (const char* encoding = wide_encoding(text.peek(512))) {
    text = transcoded(std::move(text), encoding);
  }
  while (text.peek(3) == "\xEF\xBB\xBF") text.skip(3);
  return text;
}

std::string utf8_from(const char* encoding, std::string_view text) {
  return Converter(encoding, "UTF-8").convert(text);
}

std::string valid_utf8(std::string_view text) {
  if (std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; })) return std::string(text);
  std::string_view rest = text;
  Converter("UTF-8", "UTF-32LE").convert(rest);
  if (rest.empty()) return std::string(text);

  Converter converter("WINDOWS-1252", "UTF-8");
  std::string converted = converter.convert(text);
  while (!text.empty()) {  // five bytes have no meaning in that code page
    text.remove_prefix(1);
    converted += "\uFFFD" + converter.convert(text);
  }
  return converted;
}

std::string with_controls_escaped(std::string_view text, bool keep_lines) {
  std::string shown;
  while (!text.empty()) {
    const auto [code, size] = first_utf8_character(text);
    const bool kept =
        keep_lines && (text[0] == '\t' || text[0] == '\n' || text.starts_with("\r\n"));
    if (size == 0 || (code < ' ' && !kept) || code == 0x7F) {
      shown += fmt::format("\\x{:02X}", static_cast<unsigned char>(text[0]));
    } else if (is_unicode_control(code)) {
      shown += fmt::format("\\u{:04X}", static_cast<std::uint32_t>(code));
    } else {
      shown += text.substr(0, size);
    }
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return shown;
}

}  // namespace wavebank
