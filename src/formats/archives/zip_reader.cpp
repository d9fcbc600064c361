#include <zlib.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "base/buffer.hpp"
#include "base/errors.hpp"
#include "formats/archives/checksum.hpp"
#include "formats/archives/zip.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

constexpr std::size_t zip_piece = 1 << 18;

// Sizes and offsets too large for their fields stand in an extra record, in this order.
void read_zip64_extra(std::string_view extras, std::initializer_list<std::uint64_t*> fields) {
  while (extras.size() >= 4 && number_at(extras, 0, 2) != 1) {
    extras.remove_prefix(std::min<std::size_t>(extras.size(), 4 + number_at(extras, 2, 2)));
  }
  std::size_t at = 4;
  for (std::uint64_t* field : fields) {
    if (*field == in_zip64) *field = number_at(extras, std::exchange(at, at + 8), 8);
  }
}

}  // namespace

ZipReader::ZipReader(const Input& input) : input_(input), size_(input.size()) {
  const std::uint64_t tail_bytes = std::min<std::uint64_t>(size_, 1 << 17);  // past any comment
  const std::string tail = record(size_ - tail_bytes, tail_bytes);
  const std::size_t end = tail.rfind("PK\5\6");
  expect(end != std::string::npos && end + 22 <= tail.size());
  std::uint64_t count = number_at(tail, end + 10, 2);
  std::uint64_t at = number_at(tail, end + 16, 4);
  if (end >= 20 && tail.compare(end - 20, 4, "PK\6\7") == 0) {
    const std::string long_end = record(number_at(tail, end - 12, 8), 56, "PK\6\6");
    count = number_at(long_end, 32, 8);
    at = number_at(long_end, 48, 8);
  }
  expect(count <= 0xFFFF);
  while (members_.size() < count) at = read_entry(at);
}

// Returns where the next entry of the directory starts.
std::uint64_t ZipReader::read_entry(std::uint64_t at) {
  const std::string entry = record(at, 46, "PK\1\2");
  const std::uint64_t name_bytes = number_at(entry, 28, 2);
  const std::uint64_t extra_bytes = number_at(entry, 30, 2);
  const std::uint64_t method = number_at(entry, 10, 2);
  ZipMember member{.name = record(at + 46, std::min<std::uint64_t>(name_bytes, 256)),
                   .size = number_at(entry, 24, 4),
                   .checksum = static_cast<std::uint32_t>(number_at(entry, 16, 4)),
                   .compressed = method != 0};
  if ((method != 0 && method != Z_DEFLATED) || number_at(entry, 8, 2) % 2 == 1) {
    fail("{}: {} is encrypted, or compressed in an unusual way; save it with numpy.savez",
         input_.name(), member.name);
  }
  std::uint64_t packed_size = number_at(entry, 20, 4);
  std::uint64_t header_at = number_at(entry, 42, 4);
  read_zip64_extra(record(at + 46 + name_bytes, extra_bytes),
                   {&member.size, &packed_size, &header_at});

  const std::string header = record(header_at, 30, "PK\3\4");
  member.offset = header_at + 30 + number_at(header, 26, 2) + number_at(header, 28, 2);
  if (member.offset > size_ ||
      (member.compressed ? packed_size : member.size) > size_ - member.offset) {
    fail_damaged(member);
  }
  members_.push_back(std::move(member));
  return at + 46 + name_bytes + extra_bytes + number_at(entry, 32, 2);
}

std::string ZipReader::record(std::uint64_t at, std::size_t count,
                              std::string_view signature) const {
  std::string bytes(count, '\0');
  expect(at <= size_ && input_.file().read_at(at, bytes) == count && bytes.starts_with(signature));
  return bytes;
}

void ZipReader::expect(bool holds) const {
  if (!holds) fail("{}: is a truncated or damaged .npz; restore it from a copy", input_.name());
}

Input ZipReader::extract(const ZipMember& member, std::uint64_t most) const {
  z_stream stream{};
  if (inflateInit2(&stream, -MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> ending(&stream, inflateEnd);
  Buffer<char> packed(zip_piece);
  std::uint64_t at = member.offset;
  const auto take = [&](std::span<char> bytes) {
    const std::size_t got = input_.file().read_at(at, bytes);
    if (got == 0) fail_damaged(member);
    at += got;
    return got;
  };
  const auto unpack = [&](std::span<char> bytes) {
    if (stream.avail_in == 0) {
      stream.avail_in = take(packed);
      stream.next_in = reinterpret_cast<Bytef*>(packed.data());
    }
    stream.next_out = reinterpret_cast<Bytef*>(bytes.data());
    stream.avail_out = bytes.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && (status != Z_STREAM_END || stream.avail_out > 0)) fail_damaged(member);
    return bytes.size() - stream.avail_out;
  };

  File copy = File::temporary();
  Buffer<char> bytes;
  std::uint32_t sum = 0;
  most = std::min(most, member.size);
  for (std::uint64_t done = 0; done < most; done += bytes.size()) {
    bytes.resize(std::min<std::uint64_t>(zip_piece, most - done));
    bytes.resize(member.compressed ? unpack(bytes) : take(bytes));
    sum = checksum(view_of<char>(bytes), sum);
    copy.write_at(done, view_of<char>(bytes));
  }
  if (most == member.size && sum != member.checksum) fail_damaged(member);
  return {std::move(copy), fmt::format("{}: {}", input_.name(), member.name)};
}

void ZipReader::fail_damaged(const ZipMember& member) const {
  fail("{}: {} is corrupt: it does not match its size or checksum; restore the file from a copy",
       input_.name(), member.name);
}

}  // namespace wavebank
