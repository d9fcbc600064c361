#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "formats/io/input.hpp"

namespace wavebank {

struct ZipMember {
  std::string name;
  std::uint64_t size = 0;
  std::uint32_t checksum = 0;
  std::uint64_t offset = 0;  // of the contents in the archive
  bool compressed = false;
};

// Writing is our own, since members fill side by side: every size is known first, so each member
// has its place before any is written. Members are not compressed, and bear a fixed date.

// Sets the offsets.
void lay_out_zip(std::vector<ZipMember>& members);
// Writes all but the contents, once the checksums are set.
void write_zip_records(const File& file, const std::vector<ZipMember>& members);

// An archive opened with minizip. The input must be seekable, and outlive this.
class ZipReader {
 public:
  explicit ZipReader(const Input& input);
  ~ZipReader();

  const std::vector<ZipMember>& members() const { return members_; }
  // The first `most` bytes of a member's contents. If that is all of them, they are checked.
  Input extract(const ZipMember& member, std::uint64_t most) const;
  [[noreturn]] void fail_damaged(const ZipMember& member) const;

 private:
  struct Archive;

  const Input& input_;
  std::unique_ptr<Archive> archive_;
  std::vector<ZipMember> members_;
};

}  // namespace wavebank
