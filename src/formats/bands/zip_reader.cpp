#include <unzip.h>

#include <algorithm>
#include <array>
#include <utility>

#include "base/buffer.hpp"
#include "base/errors.hpp"
#include "formats/bands/zip.hpp"

namespace wavebank {

// Lets minizip read our descriptor, which may have no name.
struct ZipReader::Archive {
  explicit Archive(const Input& input) : file(input.file()), size(input.size()) {
    zlib_filefunc64_def calls{};
    calls.opaque = this;
    calls.zopen64_file = [](void* self, const void*, int) { return self; };
    calls.zread_file = [](void* self, void*, void* bytes, uLong count) {
      return static_cast<Archive*>(self)->read({static_cast<char*>(bytes), count});
    };
    calls.ztell64_file = [](void* self, void*) { return static_cast<Archive*>(self)->position; };
    calls.zseek64_file = [](void* self, void*, ZPOS64_T offset, int origin) {
      auto& archive = *static_cast<Archive*>(self);
      if (origin == ZLIB_FILEFUNC_SEEK_SET) archive.position = 0;
      if (origin == ZLIB_FILEFUNC_SEEK_END) archive.position = archive.size;
      archive.position += offset;
      return 0L;
    };
    calls.zclose_file = calls.zerror_file = [](void*, void*) { return 0; };
    handle = unzOpen2_64("", &calls);
  }
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;
  ~Archive() { unzClose(handle); }

  // An exception must not cross the C library, which reports a short read as damage.
  uLong read(std::span<char> bytes) try {
    const std::size_t got = file.read_at(position, bytes);
    position += got;
    return got;
  } catch (const Error&) {
    return 0;
  }

  const File& file;
  std::uint64_t size;
  ZPOS64_T position = 0;
  unzFile handle = nullptr;
  std::vector<unz64_file_pos> entries;
};

ZipReader::ZipReader(const Input& input)
    : input_(input), archive_(std::make_unique<Archive>(input)) {
  const auto expect = [&](bool holds) {
    if (!holds) fail("{}: is a truncated or damaged .npz; restore it from a copy", input_.name());
  };
  unzFile handle = archive_->handle;
  expect(handle != nullptr);
  for (int status = unzGoToFirstFile(handle); status != UNZ_END_OF_LIST_OF_FILE;
       status = unzGoToNextFile(handle)) {
    unz_file_info64 entry{};
    std::array<char, 256> name{};
    expect(status == UNZ_OK && members_.size() <= 0xFFFF &&
           unzGetCurrentFileInfo64(handle, &entry, name.data(), name.size() - 1, nullptr, 0,
                                   nullptr, 0) == UNZ_OK);
    ZipMember& member = members_.emplace_back(
        ZipMember{name.data(), entry.uncompressed_size, static_cast<std::uint32_t>(entry.crc)});
    member.compressed = entry.compression_method != 0;
    if (entry.compression_method != 0 && entry.compression_method != Z_DEFLATED) {
      fail("{}: {} is not stored or deflated; save it with numpy.savez", input_.name(),
           member.name);
    }
    if (unzOpenCurrentFile2(handle, nullptr, nullptr, 1) != UNZ_OK) fail_damaged(member);
    member.offset = unzGetCurrentFileZStreamPos64(handle);
    unzCloseCurrentFile(handle);
    const std::uint64_t bytes = member.compressed ? entry.compressed_size : member.size;
    if (member.offset > archive_->size || bytes > archive_->size - member.offset)
      fail_damaged(member);
    unzGetFilePos64(handle, &archive_->entries.emplace_back());
  }
}

ZipReader::~ZipReader() = default;

Input ZipReader::extract(const ZipMember& member, std::uint64_t most) const {
  unzFile handle = archive_->handle;
  if (unzGoToFilePos64(handle, &archive_->entries[&member - members_.data()]) != UNZ_OK ||
      unzOpenCurrentFile(handle) != UNZ_OK) {
    fail_damaged(member);
  }
  File copy = File::temporary();
  most = std::min(most, member.size);
  Buffer<char> bytes(std::min<std::uint64_t>(most, 1 << 18));
  for (std::uint64_t done = 0; done < most;) {
    const int got = unzReadCurrentFile(handle, bytes.data(), std::min(bytes.size(), most - done));
    if (got <= 0) fail_damaged(member);
    copy.write_at(done, std::string_view(bytes.data(), got));
    done += got;
  }
  if (unzCloseCurrentFile(handle) != UNZ_OK) fail_damaged(member);
  return {std::move(copy), fmt::format("{}: {}", input_.name(), member.name)};
}

void ZipReader::fail_damaged(const ZipMember& member) const {
  fail("{}: {} is corrupt: it does not match its size or checksum; restore the file from a copy",
       input_.name(), member.name);
}

}  // namespace wavebank
