#include "formats/matlab/framing.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/errors.hpp"
#include "formats/archives/inflater.hpp"
#include "formats/matlab/module.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

constexpr std::uint64_t most_mat_dimensions = 64;

constexpr std::uint64_t version_4_header_bytes = 20;

std::uint64_t mat_word(std::string_view bytes, std::size_t index, bool big_endian) {
  const auto word = static_cast<std::uint32_t>(number_at(bytes, 4 * index, 4));
  return big_endian ? __builtin_bswap32(word) : word;
}

// On overflow it is the largest number, which no size matches.
std::uint64_t saturated_product(std::uint64_t a, std::uint64_t b) {
  return __builtin_mul_overflow(a, b, &a) ? std::numeric_limits<std::uint64_t>::max() : a;
}

// The five numbers before each variable of version 4.
struct Version4Header {
  std::uint64_t name_bytes, data_bytes;
};

std::optional<Version4Header> parse_version_4_header(std::string_view bytes) {
  constexpr std::array<std::uint64_t, 6> widths{8, 4, 4, 2, 2, 1};
  const bool big_endian = mat_word(bytes, 0, false) > 0xFFFF;
  const auto word = [&](std::size_t index) { return mat_word(bytes, index, big_endian); };
  // The digits of the first number are the byte order, a zero, the precision and the kind.
  const std::uint64_t type = word(0) - (big_endian ? 1000 : 0);
  const bool sound = bytes.size() >= version_4_header_bytes && type / 10 < widths.size() &&
                     type % 10 <= 2 && word(1) >> 31 == 0 && word(2) >> 31 == 0 && word(3) <= 1 &&
                     word(4) >= 2 && word(4) <= most_mat_name_bytes;
  if (!sound) return std::nullopt;
  return Version4Header{word(4),
                        saturated_product(word(1) * word(2), widths.at(type / 10) << word(3))};
}

// The version word, 0x0100 or 0x0200, followed by the letters that give the byte order.
int mat_version_word(std::string_view header) {
  if (header.size() < mat_header_bytes) return 0;
  const std::string_view end = header.substr(mat_header_bytes - 4, 4);
  const bool big_endian = end.ends_with("MI");
  if (!big_endian && !end.ends_with("IM")) return 0;
  const char version = end[big_endian ? 0 : 1];
  return end[big_endian ? 1 : 0] == 0 && (version == 1 || version == 2) ? version << 8 : 0;
}

class MatFraming {
 public:
  explicit MatFraming(Input& input) : input_(input) {}

  void check_version_4() {
    for (std::uint64_t at = 0, size = input_.size(); at < size; count_array()) {
      const auto header = parse_version_4_header(bytes_at(at, version_4_header_bytes));
      expect(header.has_value());
      at += version_4_header_bytes + header->name_bytes;
      expect(at <= size && header->data_bytes <= size - at && bytes_at(at - 1, 1)[0] == '\0');
      at += header->data_bytes;
    }
  }

  void check_version_5() {
    big_endian_ = bytes_at(mat_header_bytes - 2, 2) == "MI";
    const auto compressed = [](const Element& variable) { return variable.type == mat_compressed; };
    if (const auto packed = variables(); std::ranges::any_of(packed, compressed)) unpack(packed);
    for (const Element& variable : variables()) check_array(variable, 0);
  }

  void expect(bool holds) const {
    if (holds) return;
    fail("{}: is a truncated or damaged MATLAB file; restore it from a copy", input_.name());
  }

 private:
  struct Element {
    std::uint64_t type, start, size;
    std::uint64_t next;  // where the following element starts, after any padding
  };

  std::string bytes_at(std::uint64_t at, std::size_t count) const {
    std::string bytes(count, '\0');
    expect(input_.file().read_at(at, bytes) == count);
    return bytes;
  }

  void count_array() {
    if (++arrays_ <= most_mat_arrays) return;
    fail("{}: has more than the limit of {} arrays; save the signal in a file of its own",
         input_.name(), most_mat_arrays);
  }

  // The element at `at`, which must end by `end`. One of up to four bytes may lie inside its tag.
  Element element(std::uint64_t at, std::uint64_t end) const {
    expect(at + 8 <= end);
    const std::string tag = bytes_at(at, 8);
    const std::uint64_t type = mat_word(tag, 0, big_endian_);
    const std::uint64_t size = mat_word(tag, 1, big_endian_);
    if (type > 0xFFFF) {
      expect(type >> 16 <= 4);
      return {type & 0xFFFF, at + 4, type >> 16, at + 8};
    }
    expect(size <= end - at - 8);
    return {type, at + 8, size, at + 8 + (size + 7) / 8 * 8};
  }

  // Nothing pads the outermost elements.
  std::vector<Element> variables() {
    std::vector<Element> found;
    for (std::uint64_t at = mat_header_bytes, size = input_.size(); at < size; count_array()) {
      const Element& variable = found.emplace_back(element(at, size));
      expect(variable.start == at + 8 &&
             (variable.type == mat_matrix || variable.type == mat_compressed));
      at = variable.start + variable.size;
    }
    arrays_ = 0;
    return found;
  }

  void unpack(const std::vector<Element>& packed) {
    File plain = File::temporary();
    plain.write_at(0, bytes_at(0, mat_header_bytes));
    std::uint64_t size = mat_header_bytes;
    Buffer<char> piece(inflate_piece_bytes);
    for (const Element& variable : packed) size += copy_unpacked(variable, plain, size, piece);
    input_ = Input(std::move(plain), input_.name());
  }

  // Returns how many bytes the variable takes in the copy.
  std::uint64_t copy_unpacked(const Element& variable, const File& copy, std::uint64_t to,
                              std::span<char> bytes) const {
    const bool compressed = variable.type == mat_compressed;
    std::uint64_t at = variable.start - (compressed ? 0 : 8);
    const auto read_stored = [&](std::span<char> into) {
      const std::size_t count = std::min(into.size(), variable.start + variable.size - at);
      return input_.file().read_at(std::exchange(at, at + count), into.first(count));
    };
    Inflater inflater(Inflater::Wrapper::zlib, read_stored);
    std::uint64_t done = 0;
    std::uint64_t stated = 0;
    while (const auto got = compressed ? inflater.read(bytes) : read_stored(bytes)) {
      if (done == 0) stated = 8 + mat_word({bytes.data(), *got}, 1, big_endian_);
      if (*got == 0 && done == stated) return done;
      if (*got == 0 || done + *got > stated) break;
      copy.write_at(to + std::exchange(done, done + *got), {bytes.data(), *got});
    }
    expect(false);
    return 0;
  }

  std::uint64_t item_count(const Element& shape) const {
    expect((shape.type == mat_int32 || shape.type == mat_uint32) && shape.size % 4 == 0 &&
           shape.size >= 8 && shape.size <= 4 * most_mat_dimensions);
    const std::string sizes = bytes_at(shape.start, shape.size);
    std::uint64_t count = 1;
    for (std::size_t d = 0; d < shape.size / 4; ++d) {
      count = saturated_product(count, mat_word(sizes, d, big_endian_));
    }
    return count;
  }

  // An array is its flags, shape and name, and then what its class calls for.
  void check_array(const Element& array, int depth) {
    count_array();
    if (depth > most_mat_nesting) {
      fail("{}: has arrays nested past the limit of {} deep; save the signal by itself",
           input_.name(), most_mat_nesting);
    }
    expect(array.type == mat_matrix);
    if (array.size == 0) return;
    const std::uint64_t end = array.start + array.size;
    std::uint64_t at = array.start;
    const auto next = [&] {
      const Element part = element(at, end);
      at = part.next;
      return part;
    };
    const Element flag_bytes = next();
    expect(flag_bytes.type == mat_uint32 && flag_bytes.size == 8);
    const std::uint64_t flags = mat_word(bytes_at(flag_bytes.start, 4), 0, big_endian_);
    const std::uint64_t array_class = flags & 0xFF;
    if (array_class == mat_opaque_class) {
      // An object has two names in place of shape and name. matio reads those, and no more.
      expect(next().size <= most_mat_name_bytes);
      expect(next().size <= most_mat_name_bytes);
      return;
    }
    std::uint64_t count = item_count(next());
    expect(next().size <= most_mat_name_bytes);

    if (array_class >= mat_double_class && array_class <= mat_last_numeric_class) {
      constexpr std::uint64_t complex_flag = 0x800;
      check_items(next(), count);
      if ((flags & complex_flag) != 0) check_items(next(), count);
    } else if (array_class == mat_struct_class) {
      const Element name_size = next();
      expect(name_size.type == mat_int32 && name_size.size == 4);
      const std::uint64_t name_bytes = mat_word(bytes_at(name_size.start, 4), 0, big_endian_);
      const std::uint64_t all_names = next().size;
      expect(name_bytes <= most_mat_name_bytes &&
             (name_bytes == 0 ? all_names : all_names % name_bytes) == 0);
      count = saturated_product(count, name_bytes == 0 ? 0 : all_names / name_bytes);
    }
    std::uint64_t inner_arrays = 0;
    while (at + 8 <= end) {
      const Element part = next();
      if (part.type != mat_matrix) {
        expect(array_class > mat_struct_class);
        count_array();
        continue;
      }
      check_array(part, depth + 1);
      ++inner_arrays;
    }
    const bool holds_arrays = array_class <= mat_struct_class || array_class == mat_function_class;
    expect(array_class > 0 && array_class <= mat_function_class &&
           (!holds_arrays || inner_arrays == count));
  }

  // Numbers may be stored in any type that holds them, whatever the array's class.
  void check_items(const Element& items, std::uint64_t count) const {
    constexpr std::array<std::uint64_t, 14> widths{0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8};
    expect(items.type < widths.size() && widths.at(items.type) > 0 &&
           saturated_product(count, widths.at(items.type)) == items.size);
  }

  Input& input_;
  bool big_endian_ = false;
  std::uint64_t arrays_ = 0;
};

}  // namespace

bool is_mat(Input& input) {
  const std::string_view start = input.peek(mat_header_bytes);
  const bool announced = start.starts_with("MATLAB ") && start.substr(0, 20).find("MAT-file") < 20;
  // A file that is cut inside its first header must not pass for text or audio either.
  const bool cut_short = start.size() < version_4_header_bytes && input.name().ends_with(".mat") &&
                         (start.starts_with("MATLAB") || start.find('\0') != start.npos);
  return announced || cut_short || mat_version_word(start) != 0 || parse_version_4_header(start);
}

bool is_hdf5_mat(Input& input) { return mat_version_word(input.peek(mat_header_bytes)) == 0x0200; }

void prepare_mat(Input& input) {
  input.make_seekable();
  MatFraming framing(input);
  const std::string start(input.peek(mat_header_bytes));
  if (parse_version_4_header(start)) return framing.check_version_4();
  const int version = mat_version_word(start);
  if (version == 0 && !is_mat(input))
    fail("{}: is not a MATLAB file; leave out --from", input.name());
  framing.expect(version != 0);
  if (version == 0x0100) framing.check_version_5();
}

}  // namespace wavebank
