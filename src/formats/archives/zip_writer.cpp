#include <initializer_list>
#include <utility>

#include "formats/archives/zip.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

std::string zip_fields(std::initializer_list<std::pair<std::uint64_t, std::size_t>> fields) {
  std::string bytes;
  for (const auto& [value, width] : fields) append_number(bytes, value, width);
  return bytes;
}

// What a 32-bit field holds for this value.
std::uint64_t short_zip_field(std::uint64_t value, std::uint64_t zip64_from) {
  return value >= zip64_from ? in_zip64 : value;
}

std::string zip64_extra(std::uint64_t size, std::uint64_t header_offset, std::uint64_t zip64_from) {
  std::string values;
  if (size >= zip64_from) values = zip_fields({{size, 8}, {size, 8}});
  if (header_offset >= zip64_from) append_number(values, header_offset, 8);
  return values.empty() ? values : zip_fields({{1, 2}, {values.size(), 2}}) + values;
}

// What the local header and the directory entry share.
std::string member_fields(const ZipMember& member, const std::string& extra,
                          std::uint64_t zip64_from) {
  constexpr std::uint64_t first_of_1980 = 0x21;
  const std::uint64_t size = short_zip_field(member.size, zip64_from);
  const std::uint64_t version = extra.empty() ? 20 : 45;
  return zip_fields({{version, 2}, {0, 2}, {0, 2}, {0, 2}, {first_of_1980, 2}}) +
         zip_fields({{member.checksum, 4}, {size, 4}, {size, 4}}) +
         zip_fields({{member.name.size(), 2}, {extra.size(), 2}});
}

std::string local_header(const ZipMember& member, std::uint64_t zip64_from) {
  const std::string extra = zip64_extra(member.size, 0, zip64_from);
  return "PK\3\4" + member_fields(member, extra, zip64_from) + member.name + extra;
}

std::string directory_entry(const ZipMember& member, std::uint64_t header_offset,
                            std::uint64_t zip64_from) {
  constexpr std::uint64_t made_on_unix = 3 << 8 | 45;
  constexpr std::uint64_t readable_file = 0100644ULL << 16;
  const std::string extra = zip64_extra(member.size, header_offset, zip64_from);
  return "PK\1\2" + zip_fields({{made_on_unix, 2}}) + member_fields(member, extra, zip64_from) +
         zip_fields({{0, 6}, {readable_file, 4}, {short_zip_field(header_offset, zip64_from), 4}}) +
         member.name + extra;
}

std::string directory_end(std::uint64_t count, std::uint64_t size, std::uint64_t offset,
                          std::uint64_t zip64_from) {
  std::string bytes;
  if (offset >= zip64_from) {
    bytes += "PK\6\6" + zip_fields({{44, 8}, {45, 2}, {45, 2}, {0, 8}}) +
             zip_fields({{count, 8}, {count, 8}, {size, 8}, {offset, 8}});
    bytes += "PK\6\7" + zip_fields({{0, 4}, {offset + size, 8}, {1, 4}});
  }
  return bytes + "PK\5\6" +
         zip_fields({{0, 4},
                     {count, 2},
                     {count, 2},
                     {size, 4},
                     {short_zip_field(offset, zip64_from), 4},
                     {0, 2}});
}

}  // namespace

void lay_out_zip(std::vector<ZipMember>& members, std::uint64_t zip64_from) {
  std::uint64_t end = 0;
  for (ZipMember& member : members) {
    member.offset = end + local_header(member, zip64_from).size();
    end = member.offset + member.size;
  }
}

void write_zip_records(const File& file, const std::vector<ZipMember>& members,
                       std::uint64_t zip64_from) {
  std::string directory;
  for (const ZipMember& member : members) {
    const std::string header = local_header(member, zip64_from);
    file.write_at(member.offset - header.size(), header);
    directory += directory_entry(member, member.offset - header.size(), zip64_from);
  }
  const std::uint64_t end = members.back().offset + members.back().size;
  file.write_at(end, directory + directory_end(members.size(), directory.size(), end, zip64_from));
}

}  // namespace wavebank
