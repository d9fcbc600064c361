#include "formats/archives/zip_reader.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "base/buffer.hpp"
#include "base/errors.hpp"
#include "formats/archives/checksum.hpp"
#include "formats/archives/inflater.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

constexpr std::uint64_t zip_stored = 0, zip_deflated = 8;  // the two methods that are read
// The record that ends an archive is followed by a comment of up to 64 KiB.
constexpr std::uint64_t zip_tail_bytes = 1 << 17;
constexpr std::uint64_t most_zip_members = 0xFFFF;
// Longer names are cut, so that a directory cannot fill the memory.
constexpr std::uint64_t most_zip_name_bytes = 256;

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

bool is_zip(Input& input) { return input.peek(4) == "PK\3\4" || input.peek(4) == "PK\5\6"; }

ZipReader::ZipReader(Input& input) : name_(input.name()) {
  input.make_seekable();
  file_ = input.file().duplicate();
  size_ = file_.size();
  const std::uint64_t tail_bytes = std::min(size_, zip_tail_bytes);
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
  expect(count <= most_zip_members);
  while (members_.size() < count) at = read_entry(at);
}

// Returns where the next entry of the directory starts.
std::uint64_t ZipReader::read_entry(std::uint64_t at) {
  const std::string entry = record(at, 46, "PK\1\2");
  const std::uint64_t name_bytes = number_at(entry, 28, 2);
  const std::uint64_t extra_bytes = number_at(entry, 30, 2);
  const std::uint64_t method = number_at(entry, 10, 2);
  ZipMember member{.name = record(at + 46, std::min(name_bytes, most_zip_name_bytes)),
                   .size = number_at(entry, 24, 4),
                   .checksum = static_cast<std::uint32_t>(number_at(entry, 16, 4)),
                   .compressed = method != zip_stored};
  const bool encrypted = number_at(entry, 8, 2) % 2 == 1;
  if (encrypted || (method != zip_stored && method != zip_deflated)) {
    fail(
        "{}: {} is encrypted, or compressed in an unusual way; save it again with no password and "
        "the default compression",
        name_, member.name);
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
  expect(at <= size_ && file_.read_at(at, bytes) == count && bytes.starts_with(signature));
  return bytes;
}

void ZipReader::expect(bool holds) const {
  if (!holds)
    fail("{}: is a truncated or damaged ZIP archive (.npz or .xlsx); restore it from a copy",
         name_);
}

void ZipReader::read(const ZipMember& member, std::uint64_t most,
                     const std::function<bool(std::string_view)>& take) const {
  std::uint64_t at = member.offset;
  const auto read_stored = [&](std::span<char> bytes) {
    const std::size_t got = file_.read_at(at, bytes);
    at += got;
    return got;
  };
  std::optional<Inflater> inflater;
  if (member.compressed) inflater.emplace(Inflater::Wrapper::none, read_stored);

  Buffer<char> bytes;
  std::uint32_t sum = 0;
  most = std::min(most, member.size);
  for (std::uint64_t done = 0; done < most;) {
    bytes.resize(std::min<std::uint64_t>(inflate_piece_bytes, most - done));
    if ((inflater ? inflater->read(bytes) : read_stored(bytes)) != bytes.size()) {
      fail_damaged(member);
    }
    done += bytes.size();
    sum = checksum(view_of<char>(bytes), sum);
    if (done == member.size && sum != member.checksum) fail_damaged(member);
    if (!take(view_of<char>(bytes))) return;
  }
}

Input ZipReader::extract(const ZipMember& member, std::uint64_t most) const {
  File copy = File::temporary();
  std::uint64_t done = 0;
  read(member, most, [&](std::string_view bytes) {
    copy.write_at(std::exchange(done, done + bytes.size()), bytes);
    return true;
  });
  return {std::move(copy), fmt::format("{}: {}", name_, member.name)};
}

void ZipReader::fail_damaged(const ZipMember& member) const {
  fail("{}: {} is corrupt: it does not match its size or checksum; restore the file from a copy",
       name_, member.name);
}

}  // namespace wavebank
