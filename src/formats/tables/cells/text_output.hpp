#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "base/buffer.hpp"
#include "io/file.hpp"

namespace wavebank {

// Cells of delimited text on their way to a file or a pipe. The owner flushes at the end.
class TextOutput {
 public:
  explicit TextOutput(const File& out, char delimiter = ',');

  // From now on nothing is written until flush() is called.
  void hold_back() { holding_ = true; }

  void put(char c) {
    *next_free() = c;
    ++used_;
  }
  void put(std::string_view text);
  void put_delimiter() { put(delimiter_); }
  // In quotes if it holds the delimiter.
  void put_cell(std::string_view text);
  // So that a spreadsheet takes it for text, never for a formula, and `unescaped_name` undoes it.
  void put_name(std::string_view name);
  void put_integer(std::uint64_t value);
  // The shortest digits that read back exactly, as a float if `single`.
  void put_number(double value, bool single = false, char decimal = '.');
  // Rounded to at most `decimals` places and 15 digits, without trailing zeros.
  void put_rounded(double value, int decimals = 22);
  void flush();

 private:
  static constexpr std::size_t number_bytes = 64;

  // Where the next bytes go, with space for any number.
  char* next_free() {
    if (used_ + number_bytes > bytes_.size()) reserve(number_bytes);
    return bytes_.data() + used_;
  }

  void reserve(std::size_t count);

  const File& out_;
  char delimiter_;
  Buffer<char> bytes_;
  std::size_t used_ = 0;
  bool holding_ = false;
};

// A name as it was before `put_name` set an apostrophe in front of it.
std::string_view unescaped_name(std::string_view name);

}  // namespace wavebank
