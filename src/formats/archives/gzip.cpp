#include "formats/archives/gzip.hpp"

#include <utility>

#include "base/errors.hpp"
#include "base/words.hpp"
#include "formats/archives/inflater.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

// The reserved flags and the byte for the level are tested too, so that raw samples do not pass for
// gzip by chance. A live pipe is not made to wait for more than its first byte unless that fits.
bool is_gzip(Input& input) {
  if (input.peek(1) != "\x1F" || input.peek(3) != "\x1F\x8B\x08") return false;
  const std::string_view header = input.peek(10);
  return number_at(header, 3, 1) < 0x20 && number_at(header, 8, 1) <= 4;
}

}  // namespace

void unpack_if_gzip(Input& input) {
  if (!is_gzip(input)) return;
  Inflater inflater(Inflater::Wrapper::gzip,
                    [&](std::span<char> packed) { return input.read_some(packed); });
  File plain = File::temporary();
  Buffer<char> bytes(inflate_piece_bytes);
  for (std::uint64_t done = 0;;) {
    const auto got = inflater.read(bytes);
    if (!got) fail("{}: is a truncated or damaged gzip file; restore it from a copy", input.name());
    plain.write_at(done, {bytes.data(), *got});
    done += *got;
    if (*got < bytes.size() && !inflater.start_next()) break;
  }
  input = Input(std::move(plain), input.name());
}

std::filesystem::path without_gz(std::filesystem::path path) {
  if (lower_case(path.extension().string()) == ".gz") path.replace_extension();
  return path;
}

}  // namespace wavebank
