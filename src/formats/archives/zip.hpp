#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/file.hpp"

namespace wavebank {

// A field of all ones says that the value is in a ZIP64 record.
inline constexpr std::uint64_t in_zip64 = 0xFFFFFFFF;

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

}  // namespace wavebank
