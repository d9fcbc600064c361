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

// We write ZIP ourselves because all the bands grow at once. Their sizes are known beforehand, so
// each member gets its place before any is written. Members are not compressed, and have a fixed
// date. A size or offset of `zip64_from` or more goes into a ZIP64 record.

// Sets the offsets.
void lay_out_zip(std::vector<ZipMember>& members, std::uint64_t zip64_from = in_zip64);
// Writes all but the contents, once the checksums are set.
void write_zip_records(const File& file, const std::vector<ZipMember>& members,
                       std::uint64_t zip64_from = in_zip64);

}  // namespace wavebank
