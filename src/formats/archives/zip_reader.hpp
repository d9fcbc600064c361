#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/archives/zip.hpp"
#include "io/input.hpp"

namespace wavebank {

bool is_zip(Input& input);

// The members of a ZIP archive. This is our own code because Debian's minizip misreads sizes past
// 4 GiB.
class ZipReader {
 public:
  // Makes the input seekable, and from then on reads it through a descriptor of its own.
  explicit ZipReader(Input& input);

  const std::string& name() const { return name_; }
  const File& file() const { return file_; }
  const std::vector<ZipMember>& members() const { return members_; }

  // Hands the first `most` bytes of a member's contents to `take`, piece by piece, for as long as
  // that returns true. Contents that are read to their end are checked.
  void read(const ZipMember& member, std::uint64_t most,
            const std::function<bool(std::string_view)>& take) const;
  // The same bytes in a temporary file.
  Input extract(const ZipMember& member, std::uint64_t most) const;
  [[noreturn]] void fail_damaged(const ZipMember& member) const;

 private:
  std::uint64_t read_entry(std::uint64_t at);
  std::string record(std::uint64_t at, std::size_t count, std::string_view signature = {}) const;
  void expect(bool holds) const;

  std::string name_;
  File file_;
  std::uint64_t size_ = 0;
  std::vector<ZipMember> members_;
};

}  // namespace wavebank
