#include "formats/arrays/npy_header.hpp"

#include <algorithm>
#include <charconv>
#include <limits>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

[[noreturn]] void fail_npy_header(const std::string& file) {
  fail("{}: its .npy header is truncated or damaged; save it again with numpy.save", file);
}

// The header is a Python dictionary. Returns the text from a key's value on.
std::string_view value_text(std::string_view dictionary, std::string_view key,
                            const std::string& file) {
  const std::size_t colon = dictionary.find(':', dictionary.find(key));
  const std::size_t value = dictionary.find_first_not_of(": ", colon);
  if (value == std::string_view::npos) fail_npy_header(file);
  return dictionary.substr(value);
}

// The type is spelt as '<f8', or as a list of fields.
void read_item_type(std::string_view text, NpyHeader& header, const std::string& file) {
  if (text.size() < 4) fail_npy_header(file);
  header.big_endian = text[1] == '>';
  header.type = text.starts_with('[') ? 'V' : text[2];
  std::uint32_t size = 0;
  std::from_chars(text.data() + 3, text.data() + text.size(), size);
  header.width = header.type == 'U' ? std::size_t{4} * size : size;
}

std::vector<std::uint64_t> read_shape(std::string_view text, const std::string& file) {
  if (!text.starts_with('(') || text.find(')') == std::string_view::npos) fail_npy_header(file);
  std::vector<std::uint64_t> shape;
  for (std::size_t at = 1; text[at = text.find_first_not_of(" ,L", at)] != ')';) {
    const auto [end, error] = std::from_chars(&text[at], &text.back() + 1, shape.emplace_back());
    if (error != std::errc()) fail_npy_header(file);
    at = end - text.data();
  }
  return shape;
}

}  // namespace

bool NpyHeader::is_real() const {
  const bool usual = width == 2 || width == 4 || width == 8;
  if (type == 'f') return usual || width == sizeof(long double);
  return (type == 'i' || type == 'u' || type == 'b') && (usual || width == 1);
}

void NpyHeader::require_real(const std::string& name) const {
  if (is_real()) return;
  const auto refuse = [&](std::string_view what, std::string_view advice) {
    fail("{}: is {} array, not one of real numbers; {}", name, what, advice);
  };
  if (type == 'V') refuse("a structured", "save the fields as the columns of a plain one");
  if (type == 'c') refuse("a complex", "save the real and imaginary parts as two columns");
  if (type == 'O') refuse("an object", "convert it with astype(float)");
  if (type == 'M' || type == 'm') refuse("a time", "convert it with astype(float)");
  refuse(is_text() ? "a text" : "an unknown kind of", "convert it with astype(float)");
}

std::optional<SampleFormat> NpyHeader::plain_format() const {
  if (type != 'f' || big_endian || (width != 4 && width != 8)) return std::nullopt;
  return width == 4 ? SampleFormat::f32 : SampleFormat::f64;
}

std::uint64_t NpyHeader::data_bytes() const {
  std::uint64_t bytes = width;
  for (const std::uint64_t size : shape) {
    if (__builtin_mul_overflow(bytes, size, &bytes))
      return std::numeric_limits<std::uint64_t>::max();
  }
  return bytes;
}

std::string NpyHeader::shape_text() const {
  std::string text;
  for (const std::uint64_t size : shape) text += (text.empty() ? "" : ", ") + std::to_string(size);
  return fmt::format("({}{})", text, shape.size() == 1 ? "," : "");
}

NpyHeader read_npy_header(Input& input) {
  const std::string& file = input.name();
  const std::string start = input.read_string(8);
  if (start.size() < 8 || !start.starts_with(npy_magic)) fail("{}: is not a NumPy array", file);
  const int version = static_cast<unsigned char>(start[6]);
  if (version < 1 || version > 3) fail("{}: has .npy version {}; 1 to 3 are read", file, version);
  const std::size_t size = number_at(input.read_string(version == 1 ? 2 : 4), 0, 4);
  const std::string dictionary = input.read_string(std::min(size, limits::field_bytes));
  if (dictionary.size() != size) fail_npy_header(file);

  NpyHeader header;
  read_item_type(value_text(dictionary, "descr", file), header, file);
  const std::string_view order = value_text(dictionary, "fortran_order", file);
  header.fortran_order = order.starts_with("True");
  if (!header.fortran_order && !order.starts_with("False")) fail_npy_header(file);
  header.shape = read_shape(value_text(dictionary, "shape", file), file);
  return header;
}

std::vector<std::uint64_t> signal_shape(std::uint64_t length, std::size_t channels) {
  if (channels == 1) return {length};
  return {length, channels};
}

std::string npy_header_text(const NpyHeader& header) {
  std::string text(npy_magic);
  append_number(text, 1, 2);  // version 1.0
  append_number(text, npy_header_bytes - 10, 2);
  text += fmt::format("{{'descr': '<{}{}', 'fortran_order': {}, 'shape': {}, }}", header.type,
                      header.type == 'U' ? header.width / 4 : header.width,
                      header.fortran_order ? "True" : "False", header.shape_text());
  text.resize(npy_header_bytes - 1, ' ');
  return text + '\n';
}

}  // namespace wavebank
